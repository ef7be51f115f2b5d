// The section page.
import { Calculator } from "../calculator/calculator.js";
import { buildMetadata } from "../calculator/rows.js";
import { PERIODS, basisRows, inputCell, inputRows, noticeList, segmented, shareBar, tabs } from "../calculator/widgets.js";
import { copyRows, rounded } from "../core/clipboard.js";
import { byId, fill, h, table } from "../core/dom.js";
import { entryName, setOptions } from "../core/form.js";
import { fixed, plain } from "../core/format.js";
import { trackFields } from "./fields.js";
import { MeasuresPanel } from "./measures.js";
import { MARGIN_CAVEAT, RegisterPanel } from "./register.js";
import { UNCERTAINTY, colourOf, drawSpectra, showSpectra, sigmaText, spectrumRows } from "./spectra.js";
import { TrainList } from "./trains.js";

const FIGURES = [
  { key: "leq", title: "L_eq", place: "7.5 m", unit: "dB(A)" },
  { key: "k1", title: "K1", unit: "dB" },
  { key: "lr", title: "L_r", place: "7.5 m", unit: "dB(A)" },
  { key: "lre", title: "L_r,e", place: "1 m", unit: "dB(A)" },
  { key: "lwa", title: "L_W′A", unit: "dB(A)/m" },
];
const SPECTRA = { leq: { axis: "L_eq, 7.5 m (dB(A))", range: [0, 90] }, lwa: { axis: "L_W′A (dB(A)/m)", range: [15, 105] } };

const calculator = new Calculator();
const { form, page, spec } = calculator;
const [period, quantity, view] = ["period", "quantity", "view"].map((id) => segmented(id, showPanel));
const tab = tabs(showPanel);
const trains = new TrainList(calculator);
const measures = new MeasuresPanel(calculator);
const register = new RegisterPanel(calculator);

function build() {
  fill(byId("track-fields"), Object.values(trackFields(calculator)).map((make) => make()));
  buildMetadata(calculator);
  trains.build();
  measures.build();
  register.build();
}

function show() {
  // The margin's caveat stands beside the margin; up here it would push the field away while it is being typed in.
  const { result } = calculator;
  fill(byId("notices"), result && noticeList({ ...result, warnings: result.warnings.filter(({ code }) => code !== MARGIN_CAVEAT) }));
  showOverview();
  trains.show();
  showPanel();
}

function showOverview() {
  const heading = ({ title, place, unit }) => ({ title, unit: place ? [place, h("br"), unit] : unit, num: true });
  const columns = [{}, { title: gettext("Trains"), num: true }, ...FIGURES.map(heading), { title: "s", unit: "dB", num: true }];
  const rows = Object.entries(PERIODS).map(([key, name]) => {
    const levels = calculator.result?.[key] ?? {};
    const colour = colourOf(levels.uncertainty) ?? "";
    const level = ({ key: figure }) =>
      h("span", { id: `${figure}-${key}`, class: figure === "k1" ? null : figure === "lre" ? `lead ${colour}` : colour }, fixed(levels[figure]));
    const uncertainty = h("span", { class: colour }, sigmaText(levels.sigma), h("small", { class: colour }, UNCERTAINTY[levels.uncertainty ?? ""]));
    return [name, plain(levels.trains), ...FIGURES.map(level), uncertainty];
  });
  fill(byId("overview"), table(gettext("Result"), columns, rows));
}

function showPanel() {
  ({ spectrum: showSpectrum, causes: showCauses, measures: () => measures.show(), register: () => register.show() })[tab()]();
}

function showSpectrum() {
  const spectra = calculator.result?.[period()].spectra[quantity()];
  const { axis, range } = SPECTRA[quantity()];
  byId("chart").hidden = view() !== "chart";
  byId("bands").hidden = view() !== "table";
  if (view() === "chart") drawSpectra(byId("chart"), page.frequencies_hz, spectra, axis, range);
  else showSpectra(byId("bands"), page.frequencies_hz, spectra);
}

function showCauses() {
  const { result } = calculator;
  const weight = (part) => part.day.share_percent + part.night.share_percent;
  function shares(title, parts) {
    const columns = [{ title }, ...Object.values(PERIODS).map((name) => ({ title: name, unit: `${gettext("Share")} %`, num: true }))];
    const heard = parts.filter(weight).sort((first, second) => weight(second) - weight(first));
    return table(title, columns, heard.map((part) => [part.name, shareBar(part.day.share_percent), shareBar(part.night.share_percent)]));
  }
  const named = result?.trains.map((train, index) => ({ ...train, name: train.name || `${gettext("Train")} ${index + 1}` }));
  const series = result?.series.map((part) => ({ ...part, name: form.entry("series", part.id)?.display_name ?? part.id }));
  fill(byId("causes"), shares(gettext("Train"), named ?? []), shares(gettext("Series"), series ?? []));
}

function clipboardRows() {
  const { data, result } = calculator;
  const cells = (fields, object, keys) => keys.map((key) => inputCell(form, fields[key], object[key]));
  const heads = (fields, keys) => keys.map((key) => `${fields[key].label} ${fields[key].unit ?? ""}`.trim());
  const levelHeads = [...Object.values(PERIODS).flatMap((name) => [`Leq ${name} dB(A)`, "s dB"]), "LpAeq,Tp dB(A)"];
  const levels = ({ day, night, lpaeq_tp }) => [day.leq, day.sigma, night.leq, night.sigma, lpaeq_tp].map((value) => rounded(value));
  const trainKeys = ["name", "active", "trains_day", "trains_night", "speed_kmh", "speed_night_kmh"];
  const rowKeys = ["series", "active", "count", "flats_percent", "length_m", "axles"];
  const figureHeads = FIGURES.map(({ title, place, unit }) => [title.replace("_", ""), place && `(${place})`, unit].filter(Boolean).join(" "));
  return [
    ...inputRows(form, spec.fields.metadata, data.metadata),
    ...inputRows(form, spec, { ...data, metadata: null }),
    [],
    [null, gettext("Trains"), ...figureHeads, "s dB", gettext("Uncertainty of the emission data")],
    ...Object.entries(PERIODS).map(([key, name]) => {
      const { trains: count, sigma, uncertainty } = result[key];
      return [name, rounded(count, 2), ...FIGURES.map((figure) => rounded(result[key][figure.key])), rounded(sigma, 2), UNCERTAINTY[uncertainty]];
    }),
    [],
    [...heads(trains.trainSpec, trainKeys), `${trains.rowSpec.length_m.label} m`, ...levelHeads],
    ...data.trains.map((train, index) => [
      ...cells(trains.trainSpec, train, trainKeys),
      rounded(result.trains[index].length_m),
      ...levels(result.trains[index]),
    ]),
    [],
    [gettext("Train"), ...heads(trains.rowSpec, rowKeys), ...levelHeads],
    ...data.trains.flatMap((train, index) =>
      result.trains[index].vehicles.map((row, position) => [
        train.name,
        ...cells(trains.rowSpec, { ...train.vehicles[position], ...row }, rowKeys),
        ...levels(row),
      ]),
    ),
    ...Object.entries(PERIODS).flatMap(([key, name]) => [
      [],
      [`${SPECTRA[quantity()].axis.replace("_", "")}, ${name}`],
      ...spectrumRows(result.frequencies_hz, result[key].spectra[quantity()]),
    ]),
    [],
    ...basisRows(result, page.caveats),
  ];
}

setOptions(byId("train-type"), page.catalogue.train.map((entry) => [entry.id, entryName(entry)]), page.catalogue.train[0].id);
byId("add-train").onclick = () => trains.add(form.entry("train", byId("train-type").value));
byId("copy").onclick = () => copyRows(clipboardRows());
byId("to-cnossos").onclick = () => location.assign("/cnossos/?from=section");

calculator.start({ build, show });
