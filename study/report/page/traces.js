// The values and the errors of some cases, along whatever axis.

import { axis, fittingAxis, hoverText, plain } from "./figure.js";
import { bounded, errorWords, percent, place, signedPercent } from "./format.js";
import { doubtOf } from "./judge.js";
import { isGiven, largest, smallest } from "./lists.js";
import { methodStyle } from "./palette.js";
import { isBaseline, isScored } from "./study.js";

export function describeRow(one, row) {
  return hoverText(
    `${row.method}: ${bounded(row.value, row.error_bound)}`,
    isScored(row) && `error ${errorWords(row)} against ${row.baseline}`,
    isGiven(row.target_miss) && `miss of the target ${signedPercent(row.target_miss)}`,
    isGiven(row.relative_change) && `change ${signedPercent(row.relative_change)}`,
    row.missed_limit && "a limit was missed",
    `${one.measure} of ${one.of}`,
    ...Object.entries(one.point).map(([key, value]) => place({ [key]: value })));
}

/**
 * A slot has an `x` and the case `one` that stands there, if any. A slot without a value breaks
 * the line. One whose value missed a limit has a hollow symbol.
 */
export function methodTrace(study, method, slots, isJoined, yOf) {
  const { colour, symbol, dash } = methodStyle(study, method);
  const rows = slots.map(({ one }) => one && one.rows.get(method));
  const isDense = slots.length > 40;
  return {
    type: "scatter",
    name: plain(method),
    mode: isJoined ? "lines+markers" : "markers",
    x: slots.map(({ x }) => x),
    y: rows.map((row) => (row && isGiven(yOf(row)) ? yOf(row) : null)),
    hovertext: rows.map((row, k) => (row ? describeRow(slots[k].one, row) : "")),
    line: { color: colour, dash, width: isBaseline(method) ? 2.4 : 1.7 },
    marker: {
      color: colour,
      size: (isDense ? 5 : 7) + (isJoined || isDense ? 0 : 3),
      opacity: isDense ? 0.75 : 1,
      symbol: rows.map((row) => (row && row.missed_limit ? `${symbol}-open` : symbol)),
    },
  };
}

export const errorBars = (array, color) =>
  ({ type: "data", array, color, thickness: 1.2, width: 3 });
export const percentTicks =
  { ticksuffix: "%", exponentformat: "none", zeroline: true, zerolinecolor: "#5a6575" };
const hasPoints = (trace) => trace.y.some(isGiven);
const heights = (traces) => traces.flatMap((trace) => trace.y).filter(isGiven);

/** `slotsOf` gives a method's slots. */
export function valuePlot(study, measure, slotsOf, isJoined) {
  const traces = measure.methods.map((method) => {
    const slots = slotsOf(method);
    const trace = methodTrace(study, method, slots, isJoined, (row) => row.value);
    if (!isBaseline(method)) return trace;
    const bounds = slots.map(({ one }) => (one && one.rows.get(method) || {}).error_bound || 0);
    return { ...trace, error_y: errorBars(bounds, trace.line.color) };
  }).filter(hasPoints);
  const baselines = traces.filter((trace) => trace.error_y);
  const isHollow = (trace) =>
    trace.marker.symbol.some((symbol, k) => symbol.endsWith("-open") && isGiven(trace.y[k]));
  return {
    traces,
    layout: { yaxis: fittingAxis(measure.name, heights(traces)) },
    note: [
      baselines.length > 0 && "Bars give the baseline's bounds, which may be too small to see.",
      traces.some(isHollow) && "A hollow symbol missed a limit.",
    ].filter(Boolean).join(" "),
  };
}

/** In decades. Ratios that are far from 1 would flatten those that decide the verdict. */
function ratioRange(traces, limit) {
  const decadesOf = (trace) => heights([trace]).map(Math.log10).filter(Number.isFinite);
  const reaches = traces.map((trace) => largest(decadesOf(trace).map(Math.abs))).filter(isGiven);
  const ceiling = Math.max(Math.log10(Math.max(2, 1 + 4 * limit)), 2 * (smallest(reaches) || 0));
  const shown = [Math.log10(1 - limit), Math.log10(1 + limit),
    ...traces.flatMap(decadesOf).filter((decades) => Math.abs(decades) <= ceiling)];
  const [bottom, top] = [smallest(shown), largest(shown)];
  const margin = 0.1 * (top - bottom);
  return [bottom - margin, top + margin];
}

export function errorPlot(study, measure, slotsOf, isJoined, limit) {
  const traces = measure.scored.map((method) => {
    const slots = slotsOf(method);
    const trace = methodTrace(study, method, slots, isJoined,
      (row) => (isScored(row) ? row.ratio : null));
    const doubts = slots.map(({ one }) => {
      const row = one && one.rows.get(method);
      const isSimulated = isScored(row) && row.baseline === "simulation";
      return isSimulated ? Math.min(doubtOf(row, one.baseline), 1e4 * Math.abs(row.ratio)) : 0;
    });
    if (!doubts.some(Boolean)) return trace;
    return { ...trace, error_y: errorBars(doubts, trace.line.color) };
  }).filter(hasPoints);
  const band = {
    type: "rect", xref: "paper", x0: 0, x1: 1, y0: 1 - limit, y1: 1 + limit,
    fillcolor: "rgba(0, 114, 178, 0.09)", line: { width: 0 }, layer: "below",
  };
  const equal = {
    type: "line", xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1,
    line: { color: "#5a6575", width: 1 }, layer: "below",
  };
  const yaxis = axis("ratio to the baseline", { type: "log", range: ratioRange(traces, limit) });
  return {
    traces,
    layout: { yaxis, shapes: [band, equal] },
    note: [
      `The band is ±${percent(limit)}.`,
      traces.some((trace) => trace.error_y) && "Bars give the simulation's 95% interval.",
      heights(traces).some((ratio) => ratio <= 0) &&
        "A value of 0, or of the wrong sign, lies below every scale.",
    ].filter(Boolean).join(" "),
  };
}

/** `held` tells the value at which another key is held. */
export function along(xaxis, title, plot, held = "") {
  const showlegend = xaxis.title.text !== "method";
  return { ...plot, title, held, layout: { ...plot.layout, xaxis, showlegend } };
}
