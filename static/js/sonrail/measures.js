// The measures for the section at hand, ranked; ticked ones are calculated together and can become a variant.
import { readView, writeView } from "../calculator/drafts.js";
import { PERIODS } from "../calculator/widgets.js";
import { api, latest } from "../core/api.js";
import { problemList, reporting } from "../core/dialogs.js";
import { byId, fill, h, table } from "../core/dom.js";
import { Form } from "../core/form.js";
import { fixed, format, signed } from "../core/format.js";

const LIMITS = { speed_limit_kmh: gettext("Speed limit"), night_speed_limit_kmh: gettext("Speed limit at night") };

export class MeasuresPanel {
  #form = new Form({}, () => this.show());
  #list = h("div", { class: "stack" });
  #request = latest(
    (body) => api("POST", "section/measures/", body),
    (answer) => this.#showAnswer(answer),
    (error) => {
      const unplaced = this.#form.showErrors(this.options, error.errors);
      fill(this.#list, unplaced.length > 0 && h("div", { class: "notice error" }, problemList(unplaced)));
    },
  );

  constructor(calculator) {
    this.calculator = calculator;
  }

  build() {
    this.options = (!this.options && readView("measures")) || { selected: [] }; // other settings begin afresh
    const limit = ([key, label]) => this.#form.field(this.options, key, { type: "number", label, unit: "km/h" });
    fill(byId("measures"), h("div", { class: "fields" }, Object.entries(LIMITS).map(limit)), fill(this.#list));
  }

  show() {
    this.#list.querySelector("#make-variant")?.toggleAttribute("disabled", true);
    if (this.calculator.result) return this.#request({ section: this.calculator.data, ...this.options });
    this.#request.cancel();
    fill(this.#list);
  }

  #showAnswer(answer) {
    const { measures, left_out: leftOut, combination } = answer;
    this.#form.showErrors(this.options, []);
    for (const key of Object.keys(LIMITS)) this.#form.controlOf(this.options, key).placeholder = answer[key];
    this.options.selected = combination?.measures ?? [];
    writeView("measures", this.options);
    const chosen = measures.filter(({ id }) => this.options.selected.includes(id));

    const periods = Object.keys(PERIODS);
    const columns = [
      { title: gettext("Measure") },
      ...periods.map((key) => ({ title: PERIODS[key], unit: ["ΔL", h("sub", {}, "r,e"), "\u00a0dB"], num: true })),
    ];
    const rows = measures.map((measure) => [
      this.#tickBox(measure, measures),
      ...periods.map((key) => signed(measure[key].change)),
    ]);
    const footer = [
      [
        gettext("Together"),
        ...periods.map((key) => h("span", { id: `together-${key}` }, signed(combination?.[key].change))),
      ],
      [["L", h("sub", {}, "r,e"), " dB(A)"], ...periods.map((key) => fixed((combination ?? answer)[key].lre))],
    ];
    const onclick = reporting(() => this.#makeVariant(combination.section, chosen));
    const reason = ({ name, reason }) => h("li", {}, `${name.message} – ${reason.message}`);
    const focused = this.#list.contains(document.activeElement) && document.activeElement.value;
    fill(
      this.#list,
      answer.warnings
        .filter(({ code }) => code === "on_bridge")
        .map(({ message }) => h("p", { class: "notice warning" }, message)),
      measures.length
        ? table(gettext("Measures"), columns, rows, { footer })
        : h("p", { class: "empty" }, gettext("No measure applies.")),
      h(
        "div",
        { class: "row", id: "variant", "aria-live": "polite" },
        h(
          "button",
          { type: "button", id: "make-variant", class: "primary", disabled: !combination, onclick },
          gettext("Save as a variant"),
        ),
      ),
      leftOut.length > 0 &&
        h("div", { class: "hint" }, h("strong", {}, gettext("Left out")), h("ul", {}, leftOut.map(reason))),
    );
    [...this.#list.querySelectorAll("input")].find((box) => box.value === focused)?.focus();
  }

  #tickBox({ id, group, name, notes }, measures) {
    const onchange = ({ target }) => {
      const rivals = measures.filter((other) => other.group === group).map((other) => other.id);
      this.options.selected = [
        ...this.options.selected.filter((other) => !rivals.includes(other)),
        ...(target.checked ? [id] : []),
      ];
      this.show();
    };
    const box = h("input", { type: "checkbox", value: id, checked: this.options.selected.includes(id), onchange });
    return h(
      "label",
      { class: "measure-name" },
      box,
      h(
        "span",
        {},
        name.message,
        notes.map(({ message }) => h("small", {}, message)),
      ),
    );
  }

  async #makeVariant(input, chosen) {
    const { settings, page } = this.calculator;
    const full = `${settings.name.slice(0, 40)} + ${chosen.map(({ name }) => name.message).join(" + ")}`;
    const name = [...full].length > 100 ? `${[...full].slice(0, 99).join("")}…` : full;
    const saved = await api("POST", "saved/", { calculator: page.id, name, input, keep_both: true });
    await settings.reload();
    const links = [
      h("a", { href: this.calculator.compareUrl(saved.id) }, gettext("Compare")),
      " · ",
      h("a", { href: `/section/?saved=${saved.id}` }, gettext("Open")),
    ];
    fill(byId("variant"), h("p", { class: "notice" }, format(gettext("“{name}” is saved."), saved), " ", links));
  }
}
