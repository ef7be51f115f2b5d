// The cross-section to scale, by day and by night, for the report.
import { PERIODS } from "../calculator/widgets.js";
import { h } from "../core/dom.js";
import { drawSection, showLegend } from "./drawing.js";

export function drawFigure(element, { result, field, limits }) {
  const drawPeriod = (period) => {
    const [canvas, legend] = [h("div"), h("figcaption", { class: "field-legend" })];
    element.append(h("figure", { class: "whole" }, canvas, legend));
    showLegend(legend, result, period, limits);
    return drawSection(canvas, result, field, period);
  };
  const heard = Object.keys(PERIODS).filter((period) => result.receivers.some((each) => each[period].lr !== null));
  return Promise.all((heard.length ? heard : ["day"]).map(drawPeriod));
}
