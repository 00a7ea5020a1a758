// The values and the errors of some cases, along whatever axis.

import { axis, fittingAxis, hoverText, plain } from "./figure.js";
import { bounded, counted, percent, place, signedPercent } from "./format.js";
import { doubtOf } from "./judge.js";
import { isGiven, largest, smallest } from "./lists.js";
import { methodStyle } from "./palette.js";
import { isBaseline, isScored } from "./study.js";

export function describeRow(one, row) {
  return hoverText(
    `${row.method}: ${bounded(row.value, row.error_bound)}`,
    isScored(row) && `error ${signedPercent(row.relative_error)} against ${row.baseline}`,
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

/** Errors of many hundred percent would flatten those that decide the verdict. */
function errorRange(traces, limit) {
  const errors = heights(traces);
  const reach = (trace) => largest(trace.y.filter(isGiven).map(Math.abs));
  const ceiling = Math.max(100, 400 * limit, 2 * (smallest(traces.map(reach)) || 0));
  const band = 100 * limit;
  const shown = [-band, band, ...errors.filter((error) => Math.abs(error) <= ceiling)];
  const [bottom, top] = [smallest(shown), largest(shown)];
  const margin = 0.07 * (top - bottom);
  const beyond = errors.filter((error) => error > top + margin || error < bottom - margin).length;
  return { range: [bottom - margin, top + margin], beyond };
}

export function errorPlot(study, measure, slotsOf, isJoined, limit) {
  const traces = measure.scored.map((method) => {
    const slots = slotsOf(method);
    const trace = methodTrace(study, method, slots, isJoined,
      (row) => (isScored(row) ? 100 * row.relative_error : null));
    const doubts = slots.map(({ one }) => {
      const row = one && one.rows.get(method);
      const isSimulated = isScored(row) && row.baseline === "simulation";
      return isSimulated ? Math.min(100 * doubtOf(row, one.baseline), 1e6) : 0;
    });
    if (!doubts.some(Boolean)) return trace;
    return { ...trace, error_y: errorBars(doubts, trace.line.color) };
  }).filter(hasPoints);
  const { range, beyond } = errorRange(traces, limit);
  const band = {
    type: "rect", xref: "paper", x0: 0, x1: 1, y0: -100 * limit, y1: 100 * limit,
    fillcolor: "rgba(0, 114, 178, 0.09)", line: { width: 0 }, layer: "below",
  };
  const yaxis = axis("error against the baseline", { ...percentTicks, range });
  return {
    traces,
    layout: { yaxis, shapes: [band] },
    note: [
      `The band is ±${percent(limit)}.`,
      traces.some((trace) => trace.error_y) && "Bars give the simulation's 95% interval.",
      beyond > 0 && `Off the scale: ${counted(beyond, "error")}; double-click to see all.`,
    ].filter(Boolean).join(" "),
  };
}

/** `held` tells the value at which another key is held. */
export function along(xaxis, title, plot, held = "") {
  const showlegend = xaxis.title.text !== "method";
  return { ...plot, title, held, layout: { ...plot.layout, xaxis, showlegend } };
}
