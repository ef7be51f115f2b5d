// What the level consists of, and what another speed limit or surface would make of it.
import { PERIODS, shareBar } from "../calculator/widgets.js";
import { byId, fill, h, quietButton, table } from "../core/dom.js";
import { entryName } from "../core/form.js";
import { fixed, format, signed, typedNumber } from "../core/format.js";

const LEVEL = { title: "L_eq", unit: "dB(A)", num: true };
const SHARE = { title: gettext("Share"), unit: "%", num: true };
const COUNT = { title: "N", unit: "1/h", num: true };

export const categoryName = ({ spec }, category) =>
  spec.fields.lanes.item.fields.traffic.item.fields.category.options.find(([id]) => id === category)[1];

export function showCauses(calculator, period) {
  const { result, page } = calculator;
  const levels = result?.[period];
  if (levels?.leq_1m == null) return fill(byId("causes"), h("p", { class: "empty" }, levels?.silent.message ?? ""));
  const share = (part) => [shareBar(part.share_percent), fixed(part.leq_1m)];
  const block = (title, columns, rows) => table(title, [{ title }, SHARE, LEVEL, ...columns], rows, { dense: true });
  const origins = Object.entries(page.origins).map(([key, name]) => [name, ...share(levels[key]), "", "", ""]);
  const categories = levels.categories
    .filter((part) => part.vehicles_per_hour > 0)
    .map((part) => [
      categoryName(calculator, part.category),
      ...share(part),
      fixed(part.vehicles_per_hour),
      fixed(part.rolling_percent, 0),
      fixed(part.lmax),
    ]);
  const lanes = result.lanes.map(({ name, gradient_percent, [period]: part }, index) => [
    name || String(index + 1),
    ...share(part),
    fixed(part.vehicles_per_hour),
    signed(gradient_percent),
    fixed(part.lr),
  ]);
  const ofCategory = [
    { title: gettext("Rolling noise"), unit: "%", num: true },
    { title: "L_max 7.5 m", unit: "dB(A)", num: true },
  ];
  const ofLane = [
    { title: calculator.spec.fields.gradient_percent.label, unit: "%", num: true },
    { ...LEVEL, title: "L_r,e" },
  ];
  fill(
    byId("causes"),
    block(gettext("Cause"), [{}, {}, {}], origins),
    block(gettext("Category"), [COUNT, ...ofCategory], categories),
    block(gettext("Lane"), [COUNT, ...ofLane], lanes),
  );
}

/** Alternatives are {name, effect, current, apply()}. */
function showAlternatives(calculator, id, title, alternatives, notes) {
  const columns = Object.values(PERIODS).flatMap((name) => [
    { ...LEVEL, title: `L_eq ${name}` },
    { title: gettext("Difference"), unit: "dB", num: true },
  ]);
  const rows = alternatives.map(({ name, effect, current, apply }) => {
    function onclick() {
      apply();
      calculator.build();
      calculator.changed();
      document.querySelector(`[aria-controls="${id}"]`).focus(); // this button is about to go
    }
    const button = quietButton(gettext("Apply"), onclick, { "aria-label": `${gettext("Apply")}: ${name}` });
    const cells = Object.keys(PERIODS).flatMap((period) => [
      fixed(effect[period].leq_1m),
      signed(effect[period].difference_db),
    ]);
    return [name, ...cells, current ? h("span", { class: "tag ok" }, gettext("as now")) : button];
  });
  fill(
    byId(id),
    table(title, [{ title }, ...columns, { num: true }], rows),
    notes.map((note) => h("p", { class: "hint" }, note)),
  );
}

const changesNothing = (effect) =>
  Object.keys(PERIODS).every((period) => Math.abs(effect[period].difference_db ?? 0) < 1e-6);

export function showLimits(calculator) {
  const { data, result } = calculator;
  function apply(limit) {
    if (data.entry === "quick") return (data.speed_limit_kmh = limit);
    for (const row of data.lanes.flatMap((lane) => lane.traffic)) {
      for (const key of ["speed_kmh", "speed_night_kmh"]) if (typedNumber(row[key]) > limit) row[key] = limit;
    }
  }
  const alternatives = (result?.other_speed_limits ?? []).map((effect) => ({
    name: format("{speed_limit_kmh} km/h", effect),
    effect,
    current: changesNothing(effect),
    apply: () => apply(effect.speed_limit_kmh),
  }));
  const note =
    data.entry === "quick"
      ? gettext("The traffic is taken to follow each limit fully, with the same counts.")
      : gettext(
          "A limit caps the entered speeds. Higher limits are not listed, as nobody knows who would drive faster.",
        );
  showAlternatives(calculator, "limits", gettext("Speed limit"), alternatives, [note]);
}

/** Puts one surface on all lanes, without a flat correction. */
export function useSurface(data, id) {
  Object.assign(data, { surface: id, surface_offset_db: 0 });
  for (const lane of data.lanes) lane.surface = null;
}

export function showSurfaces(calculator) {
  const { data, form, page, result, spec } = calculator;
  const known = (result?.other_surfaces ?? []).filter((effect) => form.entry("road_surface", effect.surface));
  const alternatives = known
    .sort((first, second) => (first.day.leq_1m ?? first.night.leq_1m) - (second.day.leq_1m ?? second.night.leq_1m))
    .map((effect) => ({
      name: entryName(form.entry("road_surface", effect.surface)),
      effect,
      current: effect.surface === data.surface && changesNothing(effect),
      apply: () => useSurface(data, effect.surface),
    }));
  const notes = [
    gettext("Each surface is put on all lanes, without the flat correction."),
    page.surface_notice.message,
  ];
  showAlternatives(calculator, "surfaces", spec.fields.surface.label, alternatives, notes);
}
