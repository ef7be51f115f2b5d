// The immission page.
import { Calculator } from "../calculator/calculator.js";
import { basisRows, inputCell, inputRows, segmented, tabs } from "../calculator/widgets.js";
import { copyRows } from "../core/clipboard.js";
import { reporting } from "../core/dialogs.js";
import { byId } from "../core/dom.js";
import { setOptions } from "../core/form.js";
import { drawSection, showLegend } from "./drawing.js";
import { Followers } from "./followers.js";
import { Results } from "./results.js";
import { SavedSections } from "./sections.js";
import { SiteEditor } from "./site.js";
import * as tables from "./tables.js";
import { TrackEditor } from "./tracks.js";

const calculator = new Calculator();
const { form, page, spec } = calculator;
const sections = new SavedSections(calculator);
const site = new SiteEditor(calculator);
const tracks = new TrackEditor(calculator, sections);
const followers = new Followers(showFollower);
const results = new Results(calculator, followers, applyWall);
const period = segmented("period", showDrawing);
const tab = tabs(() => results[tab()]());

// Some problems are about more than one control: all of a copied section, or the place of a receiver.
const findControl = form.find.bind(form);
form.find = (data, field) => {
  const [, track] = field.match(/^tracks\.(\d+)\.section/) ?? [];
  if (track) return sections.controlOf(data.tracks[track]);
  return findControl(data, field) ?? findControl(data, field.replace(/^(receivers\.\d+).*/, "$1.height_m"));
};

function build() {
  site.build();
  tracks.build();
  sections.refresh();
}

function show() {
  const { result } = calculator;
  Object.assign(results, { result, input: result && structuredClone(calculator.data) });
  followers.follow(results.input);
  tracks.show();
  results.headline();
  results.wallFigure();
  results.published();
  results[tab()]();
  showDrawing();
  byId("copy").disabled = true;
}

function showFollower(name) {
  if (name === "field") showDrawing();
  if (name === "walls") results.wallFigure();
  if (name === tab()) results[name]();
  byId("copy").disabled = !(followers.distances?.value && followers.walls?.value);
}

function showDrawing() {
  const { result } = results;
  const field = followers.field?.value;
  byId("figure").style.visibility = result ? "" : "hidden"; // it keeps its room, so that nothing jumps while typing
  if (!result) return;
  drawSection(byId("drawing"), result, field, period());
  showLegend(byId("legend"), result, period(), page.limits, !field && results.awaited("field"));
}

function applyWall({ index, barrier }) {
  if (!calculator.settled) return; // the answer belongs to an older input
  const { barriers } = calculator.data;
  barriers[index] = barriers[index] ? { ...barriers[index], height_m: barrier.height_m } : { ...barrier };
  site.rebuild(barriers[index], "height_m");
}

/** A list of the input, with its single values as columns. */
function listRows(label, fields, items) {
  const keys = Object.keys(fields).filter((key) => !["record", "rows"].includes(fields[key].type));
  const heads = keys.map((key) => [fields[key].label, fields[key].unit].filter(Boolean).join(" "));
  return items.length
    ? [[label], heads, ...items.map((item) => keys.map((key) => inputCell(form, fields[key], item[key]))), []]
    : [];
}

function clipboardRows() {
  const { input, result } = results;
  const [distances, walls] = [followers.distances.value, followers.walls.value];
  const part = (key) => (input[key] ? [[spec.fields[key].label], ...inputRows(form, spec.fields[key], input[key]), []] : []);
  const list = (key) => listRows(spec.fields[key].label, spec.fields[key].item.fields, input[key]);
  const { parts, name, track_number } = spec.fields.trains.item.fields;
  const { shunting } = spec.fields.tracks.item.fields;
  const yards = input.tracks.flatMap((track, index) => (track.shunting ? [{ track_number: index + 1, ...track.shunting }] : []));
  const notes = [...distances.warnings.map(({ message }) => message), ...tables.wallNotes(page, result, walls)];
  return [
    ...inputRows(form, spec, { ...input, earthwork: null, facade: null }),
    [],
    ...[
      tables.verdictTable(page, result),
      tables.distanceTable(page, distances),
      tables.wallTable(page, result, walls),
      ...[tables.emissionTable, tables.levelTable, tables.termTable].map((make) => make(page, result)),
    ].flatMap(tables.asRows),
    ...["earthwork", "facade"].flatMap(part),
    ...["barriers", "receivers", "tracks", "trains"].flatMap(list),
    ...listRows(
      parts.label,
      { track_number, name, ...parts.item.fields },
      input.trains.flatMap((train) => train.parts.map((each) => ({ ...train, ...each }))),
    ),
    ...listRows(shunting.label, { track_number, ...shunting.fields }, yards),
    ...basisRows(result, page.caveats),
    ...notes.map((note) => [gettext("Note"), note]),
  ];
}

const taskOptions = page.tasks.map(({ task, title }, index) => [String(index), `${task}: ${title}`]);
setOptions(byId("tasks"), [["", byId("tasks").ariaLabel], ...taskOptions], "").onchange = reporting(async ({ target }) => {
  const task = page.tasks[target.value];
  if (task && (await calculator.settings.mayDiscard())) calculator.load(task.input);
  else target.value = "";
});
byId("copy").onclick = () => copyRows(clipboardRows());

// The drawing is laid out in pixels, so it is made anew for another width, and for paper.
let drawnWidth = byId("figure").clientWidth;
function redraw() {
  if (drawnWidth === byId("figure").clientWidth) return;
  drawnWidth = byId("figure").clientWidth;
  showDrawing();
  if (tab() === "walls") results.walls();
}
new ResizeObserver(() => requestAnimationFrame(redraw)).observe(byId("figure"));
for (const event of ["beforeprint", "afterprint"]) {
  addEventListener(event, () => {
    byId("results").classList.toggle("on-paper", event === "beforeprint");
    redraw();
  });
}

calculator.start({ build, show });
