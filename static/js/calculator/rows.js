// A list of records that can be switched off, added, cloned and removed, and the narrow cells that it is made of.
import { byId, fill, h, iconButton, symbols } from "../core/dom.js";
import { labelWithUnit } from "../core/form.js";
import { fixed } from "../core/format.js";

/** A narrow control under a short title. Its accessible name is the field's whole label. */
export function cell(form, object, key, spec, { title = spec.label, help, ...options } = {}) {
  const label = labelWithUnit(spec);
  const control = form.control(object, key, spec, { label, ...options });
  const button =
    help && iconButton("help", `${gettext("Help")}: ${spec.label}`, () => form.showHelp(spec, object[key], help));
  const head = h("span", { "aria-hidden": "true" }, title);
  return h(
    "div",
    { class: help ? "cell helped" : "cell", title: [label, spec.note].filter(Boolean).join(". ") },
    head,
    control,
    button,
  );
}

export const outputCell = (title, output) => h("div", { class: "cell" }, h("span", {}, symbols(title)), output);

export class RecordList {
  #outputs = new WeakMap();

  /**
   * The list calculator.data[key], in the element with that id; the button add-<key> appends fresh().
   * content(row, {active, tools, levels}) lays out one record. levels are the cells of its levels, with these titles.
   */
  constructor(calculator, key, { name, titles, fresh, content }) {
    Object.assign(this, { calculator, key, name, titles, content, spec: calculator.spec.fields[key].item.fields });
    byId(`add-${key}`).onclick = () => this.#insert(fresh(), this.rows.length);
  }

  get rows() {
    return this.calculator.data[this.key];
  }

  build() {
    fill(
      byId(this.key),
      this.rows.map((row) => this.#record(row)),
    );
  }

  /** levelsOf(the row's result) gives a level for each title. */
  show(levelsOf) {
    this.rows.forEach((row, index) => {
      const result = this.calculator.result?.[this.key][index];
      const levels = result ? levelsOf(result) : [];
      this.#outputs.get(row).forEach((output, nth) => (output.textContent = fixed(levels[nth])));
    });
  }

  #insert(row, index) {
    this.rows.splice(index, 0, row);
    byId(this.key).insertBefore(this.#record(row), byId(this.key).children[index] ?? null);
    this.calculator.form.controlOf(row, "name").focus();
    this.calculator.changed();
  }

  #record(row) {
    const clone = () => this.#insert(structuredClone(row), this.rows.indexOf(row) + 1);
    const remove = () => {
      this.rows.splice(this.rows.indexOf(row), 1);
      const next = element.nextElementSibling?.querySelector("input") ?? byId(`add-${this.key}`);
      element.remove();
      next.focus();
      this.calculator.changed();
    };
    const switched = (active) => element.classList.toggle("off", !active);
    const outputs = this.titles.map(() => h("output", { "aria-live": "off" }));
    const buttons = [
      iconButton("clone", gettext("Clone the row"), clone),
      iconButton("remove", gettext("Remove the row"), remove),
    ];
    const content = this.content(row, {
      active: this.calculator.form.control(row, "active", this.spec.active, { changed: switched }),
      tools: h("span", { class: "tools" }, buttons),
      levels: outputs.map((output, index) => outputCell(this.titles[index], output)),
    });
    const element = h(
      "div",
      { class: "record", role: "group", "aria-label": row.name || this.name, "data-errors": true },
      content,
    );
    switched(row.active);
    this.#outputs.set(row, outputs);
    return element;
  }
}
