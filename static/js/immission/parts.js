// What the editors of a cross-section share: lists whose entries can be added, cloned and removed.
import { h, iconButton } from "../core/dom.js";
import { labelWithUnit } from "../core/form.js";
import { typedNumber } from "../core/format.js";

/** A typed number, or 0, for proposing the next entry. What counts is read by the server. */
export const roughly = (typed) => typedNumber(typed) ?? 0;

/** Equal for equal inputs, whatever the order of their keys, and whether a number was typed or loaded. */
export const canonical = (data) =>
  JSON.stringify(data, (_, value) => {
    if (typeof value === "number") return String(value);
    if (value?.constructor !== Object) return value === "" ? null : value;
    return Object.fromEntries(
      Object.keys(value)
        .sort()
        .map((key) => [key, value[key]]),
    );
  });

export class Editor {
  constructor(calculator) {
    Object.assign(this, { calculator, form: calculator.form, spec: calculator.spec.fields });
  }

  get data() {
    return this.calculator.data;
  }

  /** After a change of structure: makes the fields anew, and puts the focus on object[key]. */
  rebuild(object, key) {
    this.calculator.build();
    this.form.controlOf(object, key)?.focus();
    this.calculator.changed();
  }

  /** Fields of a record, by key; each may have options. */
  fields(object, spec, optionsByKey) {
    const field = ([key, { double, ...options }]) => {
      const element = this.form.field(object, key, spec[key], options);
      element.classList.toggle("double", Boolean(double));
      return element;
    };
    return Object.entries(optionsByKey).map(field);
  }

  /** A control in a line of a list. Its short label shows where the list has no head. */
  cell(object, key, spec, { short = "", ...options } = {}) {
    const label = labelWithUnit(spec[key]);
    const control = this.form.control(object, key, spec[key], { label, ...options });
    const title = [label, spec[key].note].filter(Boolean).join(". ");
    return h("label", { class: "cell", title }, h("span", { "aria-hidden": "true" }, short), control);
  }

  /** Buttons to clone and to remove an entry of a list. `fallback` is the [object, key] to focus when none is left. */
  tools(list, item, rows, key, name, fallback = []) {
    const clone = iconButton("clone", `${gettext("Clone")}: ${name}`, () => {
      const copy = structuredClone(item);
      list.splice(list.indexOf(item) + 1, 0, copy);
      this.rebuild(copy, key);
    });
    const remove = iconButton("remove", `${gettext("Remove")}: ${name}`, () => {
      const index = list.indexOf(item);
      list.splice(index, 1);
      const next = list[index] ?? list.at(-1);
      this.rebuild(...(next ? [next, key] : fallback));
    });
    clone.disabled = list.length >= rows.maximum;
    remove.disabled = list.length <= rows.minimum;
    return h("span", { class: "tools" }, clone, remove);
  }
}

export const listHead = (...titles) =>
  h(
    "div",
    { class: "entry head", "aria-hidden": "true" },
    titles.map(([title, num]) => h("span", { class: num ? "num" : null }, title)),
  );

export const optionName = (spec, value) => spec.options.find(([id]) => id === value)[1];
