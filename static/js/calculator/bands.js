// A few spectra on the same bands: {bands, title, unit, lines: [{name, y, total, bold}]}. A line without y is withdrawn.
import { INK, axis, bandAxis, draw, line } from "../core/chart.js";
import { rounded } from "../core/clipboard.js";
import { byId, fill, table } from "../core/dom.js";
import { fixed } from "../core/format.js";

const FREQUENCY = `${gettext("Frequency")} (Hz)`;
const TOTAL = `${gettext("Total")} dB(A)`;
const BOLD = { color: INK, width: 3, mode: "lines", zorder: -1 }; // behind a part that makes up nearly all of it

function drawBands(element, { bands, title, unit, lines }) {
  const trace = ({ name, y, bold }, index) => line(name, bands, y ?? bands.map(() => null), index, bold ? BOLD : {});
  const levels = axis(`${title} (${unit})`, { hoverformat: ".1f", showticklabels: lines.some(({ y }) => y) });
  return draw(element, lines.map(trace), { xaxis: bandAxis(FREQUENCY, bands), yaxis: levels, showlegend: true });
}

/** In the one of the two elements that the view, "chart" or "table", asks for. */
export function showBands(view, chartId, tableId, spectra) {
  byId(chartId).hidden = view !== "chart";
  byId(tableId).hidden = view === "chart";
  if (view === "chart") return drawBands(byId(chartId), spectra);
  const { bands, unit, lines } = spectra;
  const columns = [
    { title: "f", unit: "Hz", num: true },
    ...lines.map(({ name }) => ({ title: name, unit, num: true })),
  ];
  const rows = bands.map((band, index) => [String(band), ...lines.map(({ y }) => fixed(y?.[index]))]);
  const footer = [[TOTAL, ...lines.map(({ total }) => fixed(total))]];
  fill(byId(tableId), table(gettext("Spectrum"), columns, rows, { footer, dense: true }));
}

export const bandRows = ({ bands, title, unit, lines }, period) => [
  [],
  [`${title.replace("_", "")} (${unit}), ${period}`],
  [FREQUENCY, ...lines.map(({ name }) => name)],
  ...bands.map((band, index) => [band, ...lines.map(({ y }) => rounded(y?.[index]))]),
  [TOTAL, ...lines.map(({ total }) => rounded(total))],
];

/** Shows the switches that belong to this tab. */
export function showSwitches(tab) {
  for (const element of byId("switches").children) element.hidden = !element.dataset.for.split(" ").includes(tab);
}
