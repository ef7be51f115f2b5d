// Where the results lie below the inputs, the headline levels stay at the foot of the screen while those are out of view.
import { byId, fill, h, symbols } from "../core/dom.js";
import { fixed } from "../core/format.js";

/** Returns a function that shows [label, level] pairs. */
export function glanceStrip() {
  const results = byId("results");
  const strip = h("button", { type: "button", class: "glance no-print", onclick: () => results.scrollIntoView() });
  strip.hidden = true;
  results.after(strip);
  new IntersectionObserver(([{ isIntersecting }]) => (strip.hidden = isIntersecting)).observe(results);
  const level = ([label, value]) => h("span", {}, symbols(label), " ", h("strong", {}, fixed(value)));
  return (pairs) => fill(strip, pairs.map(level), h("small", {}, "dB(A)"));
}
