// Each method keeps one colour and one symbol through the report. The colours are Okabe and Ito's,
// which stay apart for the colour-blind; the symbols and dashes serve a grey print.

import { element } from "./dom.js";
import { isBaseline } from "./study.js";

const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#882255"];
const symbols = ["square", "diamond", "triangle-up", "triangle-down", "cross", "x", "star"];
const dashes = ["7px,3px", "2px,3px", "9px,3px,2px,3px", "12px,4px", "4px,4px"];

/** Blue for too low, white for right, red for too high. */
export const divergingScale = [
  [0, "#2166ac"], [0.25, "#92c5de"], [0.5, "#f7f7f7"], [0.75, "#f4a582"], [1, "#b2182b"],
];

export function nthStyle(k) {
  const pick = (choices) => choices[k % choices.length];
  return { colour: pick(colours), symbol: pick(symbols), dash: pick(dashes) };
}

export function methodStyle(study, method) {
  if (isBaseline(method)) {
    return { colour: method === "exact" ? "#111111" : "#666666", symbol: "circle", dash: "solid" };
  }
  return nthStyle(study.methods.filter((name) => !isBaseline(name)).indexOf(method));
}

export function methodLabel(study, method) {
  const style = `background: ${methodStyle(study, method).colour}`;
  return element("span", { class: "method" }, element("span", { class: "swatch", style }), method);
}
