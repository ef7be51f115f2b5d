// The comparison page. Its address holds the choice, so that a reload keeps it.
import { api, latest } from "../core/api.js";
import { problemList, reporting } from "../core/dialogs.js";
import { byId, fill, h, pageData } from "../core/dom.js";
import { setOptions } from "../core/form.js";
import { showComparison } from "./comparison.js";
import { openReport, readDraft } from "./drafts.js";

const { calculators } = pageData();
const query = new URLSearchParams(location.search);
const calculator = Object.hasOwn(calculators, query.get("calculator")) ? query.get("calculator") : "section";
const current = readDraft(calculator)?.input;
const chosen = () => [...byId("variants").querySelectorAll("select")].map((select) => select.value).filter(Boolean);
const body = () => ({
  calculator,
  variants: chosen().map((id) => (id === "current" ? { input: current } : { saved: id })),
});

function show(content) {
  byId("report").disabled = true;
  fill(byId("comparison"), content);
}

const request = latest(
  (input) => api("POST", "compare/", input),
  (comparison) => {
    byId("report").disabled = false;
    showComparison(byId("comparison"), comparison);
  },
  (error) => {
    const named = error.errors.map(({ field, message }) => ({
      message: `${"ABCD"[field.split(".")[1]] ?? "–"}: ${message}`,
    }));
    show(h("div", { class: "notice error", role: "alert" }, problemList(named)));
  },
);

function update() {
  const ids = chosen();
  byId("variants")
    .querySelectorAll("select")
    .forEach((select, index) => (select.value = ids[index] ?? ""));
  history.replaceState(
    null,
    "",
    `?${new URLSearchParams([["calculator", calculator], ...ids.map((id) => ["variant", id])])}`,
  );
  if (ids.length > 1) return request(body());
  request.cancel();
  const text = gettext(
    "Choose two to four variants. To make one, change the input in the calculator and save it under a name.",
  );
  show(h("p", { class: "empty" }, text, " ", h("a", { href: `/${calculator}/` }, calculators[calculator])));
}

setOptions(byId("calculator"), Object.entries(calculators), calculator).onchange = ({ target }) =>
  location.assign(`?calculator=${target.value}`);
byId("report").onclick = () => openReport(body());

reporting(async () => {
  const saved = await api("GET", `saved/?calculator=${calculator}`);
  const options = [
    ...(current ? [["current", gettext("Current input")]] : []),
    ...saved.map(({ id, name }) => [id, name]),
  ];
  const offered = options.map(([id]) => id);
  const ids = [...new Set(query.getAll("variant").filter((id) => offered.includes(id)))];
  const newestFirst = saved
    .toSorted((first, second) => second.updated.localeCompare(first.updated))
    .map(({ id }) => id);
  const proposed = [...new Set([...ids, ...(current ? ["current"] : []), ...newestFirst])];
  if (ids.length < 2) ids.push(...proposed.slice(ids.length, 2));
  const field = (letter, index) =>
    h(
      "label",
      { class: "field" },
      h("span", { class: "field-head" }, `${gettext("Variant")} ${letter}`),
      setOptions(h("select", { onchange: update }), [["", "–"], ...options], ids[index]),
    );
  fill(byId("variants"), [..."ABCD"].map(field));
  update();
})();
