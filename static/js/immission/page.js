// The immission page.
import { Calculator } from "../calculator/calculator.js";
import { PERIODS, segmented, tabs } from "../calculator/widgets.js";
import { copyRows } from "../core/clipboard.js";
import { reporting } from "../core/dialogs.js";
import { byId } from "../core/dom.js";
import { setOptions } from "../core/form.js";
import { immissionRows } from "./copy.js";
import { drawSection, showLegend } from "./drawing.js";
import { Followers } from "./followers.js";
import { Results } from "./results.js";
import { SavedSections } from "./sections.js";
import { SiteEditor } from "./site.js";
import { TrackEditor } from "./tracks.js";

const calculator = new Calculator();
const { page } = calculator;
const sections = new SavedSections(calculator);
const site = new SiteEditor(calculator);
const tracks = new TrackEditor(calculator, sections);
const followers = new Followers(showFollower);
const results = new Results(calculator, followers, applyWall);
const period = segmented("period", showDrawing);
const tab = tabs(() => results[tab()]());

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

const taskOptions = page.tasks.map(({ task, title }, index) => [String(index), `${task}: ${title}`]);
setOptions(byId("tasks"), [["", byId("tasks").ariaLabel], ...taskOptions], "").onchange = reporting(
  async ({ target }) => {
    const task = page.tasks[target.value];
    if (task && (await calculator.settings.mayDiscard())) calculator.load(task.input);
    else target.value = "";
  },
);
byId("copy").onclick = () =>
  copyRows(immissionRows(calculator, results, followers.distances.value, followers.walls.value));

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

const loudest = (result, key) =>
  result?.receivers
    .map((each) => each[key].lr)
    .sort((first, second) => (second ?? -Infinity) - (first ?? -Infinity))[0];
const glance = (result) => Object.entries(PERIODS).map(([key, name]) => [`max. L_r ${name}`, loudest(result, key)]);

calculator.start({ build, show, glance });
