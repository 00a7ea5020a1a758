// Error against time, for all methods.

import { section } from "./dom.js";
import { axis, figure, figureGrid, hoverText, plain } from "./figure.js";
import { duration, number, percent } from "./format.js";
import { isTrivial } from "./judge.js";
import { largest, mean, smallest } from "./lists.js";
import { methodStyle } from "./palette.js";
import { errorFactor } from "./ratios.js";
import { isBaseline, isScored } from "./study.js";

/** Smaller errors are drawn here, so that the axis is left to those that matter. */
const floor = 1e-5;

/** Each error factor less 1. A baseline's error is not known, so its bound stands in. */
function errorsOf(measures, method) {
  const rows = measures.flatMap((measure) => measure.cases.map((one) => one.rows.get(method)));
  if (!isBaseline(method)) return rows.filter(isScored).map((row) => errorFactor(row) - 1);
  return rows.filter((row) => row && row.value).map((row) => Math.abs(row.error_bound / row.value));
}

function costTrace(study, measures, method) {
  const errors = errorsOf(measures, method);
  const seconds = study.seconds.get(method);
  if (errors.length === 0 || !(seconds > 0)) return [];
  const { colour, symbol } = methodStyle(study, method);
  const [typical, worst] = [Math.expm1(mean(errors.map(Math.log1p))), largest(errors)];
  // An infinite error lies off the scale, and has no bar.
  const isFinite = Number.isFinite(100 * worst);
  const height = (error) => 100 * Math.max(error, floor);
  const noun = isBaseline(method) ? "bound" : "error";
  const words = (error) => (Number.isFinite(error) ? `${number(100 * error, 3)}%` : "infinite");
  return [{
    type: "scatter",
    mode: "markers",
    name: plain(method),
    x: [seconds],
    y: [height(typical)],
    error_y: {
      type: "data", symmetric: false, arrayminus: [0],
      array: [isFinite ? height(worst) - height(typical) : 0],
      color: colour, thickness: 1.4, width: 4,
    },
    marker: { color: colour, symbol, size: 12 },
    hovertext: [hoverText(method, duration(seconds), `mean ${noun} ${words(typical)}`,
      `worst ${noun} ${words(worst)}`)],
  }];
}

/** Logarithmic, over whole decades that are named by `words`. */
function decadeAxis(title, values, words) {
  const low = Math.floor(Math.log10(smallest(values) || 1) - 0.1);
  const high = Math.ceil(Math.log10(largest(values) || 1) + 0.1);
  const stride = Math.ceil((high - low) / 10);
  const tickvals = [];
  for (let power = high; power >= low; power -= stride) tickvals.push(Number(`1e${power}`));
  return axis(title, { type: "log", range: [low, high], tickvals, ticktext: tickvals.map(words) });
}

function costPlot(study, measures, subject, limit) {
  const traces = study.methods.flatMap((method) => costTrace(study, measures, method));
  const heights = [100 * limit,
    ...traces.flatMap((trace) => [trace.y[0], trace.y[0] + trace.error_y.array[0]])]
    .filter(Number.isFinite);
  const accepted = {
    type: "line", xref: "paper", x0: 0, x1: 1, y0: 100 * limit, y1: 100 * limit,
    line: { color: "#5a6575", width: 1, dash: "dot" },
  };
  return {
    title: `Error against time, ${subject}`,
    traces,
    layout: {
      xaxis: decadeAxis("time for one point", traces.map((trace) => trace.x[0]), duration),
      yaxis: decadeAxis("size of the error", heights, (size) => `${number(size)}%`),
      shapes: [accepted],
    },
    note: "Sizes are by ratio, so that half and double both count as 100%. A symbol is the " +
      "geometric mean over the values that a method gives; its bar reaches the worst. " +
      `A baseline stands at its bound. The dotted line is ${percent(limit)}.` +
      (heights.includes(100 * floor) ? ` Smaller errors stand at ${number(100 * floor)}%.` : ""),
  };
}

export function costSection(study, limit) {
  const measures = study.measures.filter((one) => one.scored.length > 0 && !isTrivial(one));
  if (measures.length === 0) return null;
  const choices = measures.map((measure) => ({ label: measure.name, own: [measure] }));
  if (measures.length > 1) choices.unshift({ label: "all measures", own: measures });
  const menu = { name: "measure", labels: choices.map((choice) => choice.label) };
  return section("cost", "What accuracy costs", figureGrid(figure("cost", [menu],
    (k) => costPlot(study, choices[k].own, choices[k].label, limit))));
}
