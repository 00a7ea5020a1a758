// Marks the symbols that lie above or below a plot's range, which the library leaves out silently.

import { svgElement } from "./dom.js";
import { isGiven } from "./lists.js";

/** Where a value lies along an axis: from 0 to 1 if it is within the range. */
function shareAlong({ type, range: [from, to] }, value) {
  const linear = type === "log" ? Math.log10(Math.max(value, 0)) : value;
  return (linear - from) / (to - from);
}

/** A symbol's colour is one for its whole trace, or else comes from a colour scale. */
const colourOf = ({ marker }) => (typeof marker.color === "string" ? marker.color : "#5a6575");

function offScalePoints({ data, layout }) {
  const hasSymbols = (trace) => trace.visible !== "legendonly" && /markers/.test(trace.mode || "");
  return data.filter(hasSymbols).flatMap((trace) => trace.y.flatMap((y, k) => {
    if (!isGiven(y)) return [];
    const [across, up] = [shareAlong(layout.xaxis, trace.x[k]), shareAlong(layout.yaxis, y)];
    const isOff = across >= 0 && across <= 1 && (up < -1e-9 || up > 1 + 1e-9);
    return isOff ? [{ across, isAbove: up > 1, colour: colourOf(trace) }] : [];
  }));
}

/** Draws an arrow at the edge for each such symbol, as the plot stands, and returns their count. */
export function markOffScale(plot) {
  for (const old of plot.querySelectorAll(".off-scale")) old.remove();
  const area = plot.querySelector(".nsewdrag");
  if (!area) return 0;
  const [left, top, width, height] =
    ["x", "y", "width", "height"].map((name) => Number(area.getAttribute(name)));
  const points = offScalePoints(plot);
  const taken = new Map();
  const arrows = points.map(({ across, isAbove, colour }) => {
    const x = Math.round(left + across * width);
    const inward = isAbove ? 1 : -1;
    // The arrows of several methods at one place are stacked, so that none hides another.
    const stack = taken.get(x * inward) || [];
    if (!stack.includes(colour)) taken.set(x * inward, [...stack, colour]);
    const depth = 13 * taken.get(x * inward).indexOf(colour);
    const tip = (isAbove ? top : top + height) + inward * depth;
    const d = `M${x},${tip + 12 * inward}V${tip}m-4,${5 * inward}l4,${-5 * inward}l4,${5 * inward}`;
    return svgElement("path", { d, stroke: colour, "stroke-width": 2, fill: "none" });
  });
  plot.querySelector("svg.main-svg").append(svgElement("g", { class: "off-scale" }, arrows));
  return points.length;
}
