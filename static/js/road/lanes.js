// The detailed entry, and the way between it and the quick one.
import { RecordList, cell } from "../calculator/rows.js";
import { PERIODS } from "../calculator/widgets.js";
import { api } from "../core/api.js";
import { confirm, reporting } from "../core/dialogs.js";
import { byId, h } from "../core/dom.js";
import { blank } from "../core/form.js";

const COLUMNS = {
  per_hour_day: `${PERIODS.day} 1/h`,
  per_hour_night: `${PERIODS.night} 1/h`,
  speed_kmh: "v km/h",
  speed_night_kmh: `v ${PERIODS.night}`,
};
const AS_THE_ROAD = gettext("as the road");
const UNFOLDED_LANES = 4;

/** Five digits fit the field, and move no level by 0.001 dB. */
function shortened(lanes) {
  for (const row of lanes.flatMap((lane) => lane.traffic)) {
    for (const key of ["per_hour_day", "per_hour_night"]) row[key] = Number(row[key].toPrecision(5));
  }
  return lanes;
}

export class Lanes {
  #prefilled = null; // the lanes as the converter gave them, as JSON

  constructor(calculator) {
    this.calculator = calculator;
    this.rowSpec = calculator.spec.fields.lanes.item.fields.traffic.item;
    this.list = new RecordList(calculator, "lanes", {
      name: gettext("Lane"),
      titles: Object.values(PERIODS).map((name) => `L_eq ${name}`),
      fresh: () => ({
        ...blank(calculator.spec.fields.lanes.item),
        name: String(this.list.rows.length + 1),
        lane_direction: "forward",
      }),
      content: (lane, parts) => this.#lane(lane, parts),
    });
    byId("entry").onchange = reporting(async ({ target }) => {
      try {
        await (target.value === "detailed" ? this.#toDetailed() : this.#toQuick());
      } finally {
        this.#showEntry();
      }
    });
  }

  build() {
    this.list.build();
    this.#showEntry();
  }

  show() {
    if (this.calculator.data.entry !== "detailed") return;
    this.list.show((lane) => Object.keys(PERIODS).map((period) => lane[period].leq_1m));
  }

  #showEntry() {
    const { entry } = this.calculator.data;
    for (const input of byId("entry").elements) input.checked = input.value === entry;
    byId("quick-fields").hidden = entry !== "quick";
    byId("detailed").hidden = entry === "quick";
  }

  async #toDetailed() {
    const { data, form, spec } = this.calculator;
    const quick = Object.fromEntries(
      ["road_type", "dtv", "speed_limit_kmh", "slower_heavy"].map((key) => [key, data[key]]),
    );
    if (data.lanes.length) return this.#switch("detailed", data.lanes); // an input from the API may hold both
    if (!quick.road_type || quick.dtv === null) {
      // There is nothing to prefill from, as on a road that the converter lacks.
      for (const key of Object.keys(quick)) form.set(data, key, spec.fields[key].default);
      const lane = ([direction], index) => ({
        ...blank(spec.fields.lanes.item),
        name: String(index + 1),
        lane_direction: direction,
      });
      return this.#prefill(this.list.spec.lane_direction.options.map(lane));
    }
    const { lanes } = await api("POST", "road/expand/", quick);
    if (data === this.calculator.data && byId("entry").querySelector(":checked").value === "detailed")
      this.#prefill(shortened(lanes));
  }

  #prefill(lanes) {
    this.#prefilled = JSON.stringify(lanes);
    this.#switch("detailed", lanes);
  }

  async #toQuick() {
    const { entry, lanes } = this.calculator.data;
    if (entry === "quick") return;
    const text = gettext("The quick entry has no lanes, so their counts and speeds will be discarded.");
    if (
      JSON.stringify(lanes) === this.#prefilled ||
      (await confirm(gettext("Discard the lanes?"), text, gettext("Discard")))
    ) {
      this.#switch("quick", []);
    }
  }

  #switch(entry, lanes) {
    Object.assign(this.calculator.data, { entry, lanes });
    this.list.build();
    this.calculator.changed();
  }

  #lane(lane, { active, tools, levels }) {
    const { form } = this.calculator;
    const field = (key, options) => cell(form, lane, key, this.list.spec[key], options);
    const head = [
      field("name"),
      field("lane_direction"),
      field("surface", { empty: AS_THE_ROAD }),
      field("distance_m", { title: `${this.list.spec.distance_m.label} m` }),
    ];
    const titles = [this.rowSpec.fields.category.label, ...Object.values(COLUMNS)].map((title) => h("span", {}, title));
    const counts = h(
      "details",
      { class: "counts", open: this.list.rows.length <= UNFOLDED_LANES || !lane.traffic.length },
      h("summary", {}, gettext("Counts and speeds")),
      h("div", { class: "count head", "aria-hidden": "true" }, titles),
      this.rowSpec.fields.category.options.map(([category, name]) => this.#row(lane, category, name)),
      this.#allSpeeds(lane),
    );
    return [h("div", { class: "cells lane-head" }, active, head, levels, tools), counts];
  }

  /** A row belongs to the input only while something stands in it. */
  #row(lane, category, name) {
    const { form } = this.calculator;
    const row = lane.traffic.find((each) => each.category === category) ?? { ...blank(this.rowSpec), category };
    function changed() {
      const others = lane.traffic.filter((each) => each !== row);
      const filled = Object.keys(COLUMNS).some((key) => row[key] !== null);
      lane.traffic = filled ? [...others, row].sort((first, second) => first.category - second.category) : others;
      form.controlOf(row, "speed_night_kmh").placeholder = row.speed_kmh ?? "";
    }
    const controls = Object.keys(COLUMNS).map((key) => {
      const spec = this.rowSpec.fields[key];
      return form.control(row, key, spec, { changed, empty: key === "speed_night_kmh" ? row.speed_kmh : null });
    });
    return h(
      "div",
      { class: "count", role: "group", "aria-label": name, "data-errors": true },
      h("span", {}, name),
      controls,
    );
  }

  #allSpeeds(lane) {
    const { form } = this.calculator;
    const label = gettext("One speed for all filled rows");
    function changed(speed) {
      for (const row of speed === null ? [] : lane.traffic) {
        form.set(row, "speed_kmh", speed);
        form.controlOf(row, "speed_night_kmh").placeholder = speed;
      }
    }
    const control = form.control({}, "all_speeds", this.rowSpec.fields.speed_kmh, { label, changed });
    control.addEventListener("blur", () => (control.value = ""));
    return h("div", { class: "count all no-print" }, h("span", { "aria-hidden": "true" }, label), control);
  }
}
