// What has changed from an older model.

import { answerBox, aside, code, firstFew, listed, longTable, section } from "./dom.js";
import { axis, figure, figureGrid, hoverText, namedAxis, plain } from "./figure.js";
import { bounded, counted, number, place, signedPercent } from "./format.js";
import { distinct, groups, isGiven, largest } from "./lists.js";
import { methodStyle } from "./palette.js";
import { baseName } from "./provenance.js";
import { keyAxis, sliceMenu, slotsAlong } from "./sweep_figures.js";
import { along, errorBars, methodTrace, percentTicks } from "./traces.js";

/** The row that speaks for a case: the baseline's, or else the first with something to say. */
function leadingRow(one) {
  const rows = [...one.rows.values()].filter((row) => row.change_kind);
  return [one.baseline, ...rows.filter((row) => isGiven(row.value)), ...rows]
    .find((row) => row && row.change_kind);
}

const leadingRows = (study) =>
  study.measures.flatMap((measure) => measure.cases.map(leadingRow)).filter(Boolean);

/** A rise from 0 is larger than any other. */
const sizeOf = (row) => (isGiven(row.relative_change) ? Math.abs(row.relative_change) : Infinity);

function changeWords(row) {
  const share = isGiven(row.relative_change) ? ` (${signedPercent(row.relative_change)})` : "";
  const where = place(row.point || {});
  return `from ${number(row.old_value)} to ${number(row.value)}${share}${where && ` at ${where}`}`;
}

/** Names a whole part, or else the measures of it that are of this kind. */
function partsThatAre(kind, rows, words) {
  const names = distinct(groups(rows, (row) => row.of).flatMap((same) => {
    const own = same.filter((row) => row.change_kind === kind);
    if (own.length === same.length) return [own[0].of];
    return own.map((row) => `${row.measure} of ${row.of}`);
  }));
  return names.length > 0 && { words: [words, listed(firstFew(names)), "."] };
}

export function changeBox(study) {
  const rows = leadingRows(study);
  const count = (kind) => rows.filter((row) => row.change_kind === kind).length;
  const changed = rows.filter((row) => row.change_kind === "changed");
  const findings = groups(changed, (row) => row.measure).map((same) => {
    const row = largest(same, sizeOf);
    return {
      words: [code(row.measure), same.length > 1 ? " changes most" : " changes",
        ` at ${row.of}: ${changeWords(row)}, by ${row.method}.`],
    };
  });
  const compared = counted(rows.length - count("added") - count("removed"), "value");
  const old = baseName(study.saved.against.model_file);
  return answerBox("", `Against ${old}, ${changed.length} of ${compared} changed`,
    [...findings, partsThatAre("added", rows, "New: "), partsThatAre("removed", rows, "Gone: ")]
      .filter(Boolean),
    count("unresolved") > 0 &&
      aside(`The bounds are too wide to tell in ${counted(count("unresolved"), "case")}.`),
    count("unknown") > 0 &&
      aside(`One of the models has no value in ${counted(count("unknown"), "case")}.`));
}

const changeAxis = () => axis("change", { ...percentTicks, rangemode: "tozero" });
const percentChange = (row) =>
  (row && isGiven(row.relative_change) ? 100 * row.relative_change : null);

function changeBars(study, measure, method) {
  const rows = measure.cases.map((one) => one.rows.get(method));
  const doubt = (row) =>
    (row && row.old_value ? 100 * (row.change_bound || 0) / Math.abs(row.old_value) : 0);
  return {
    type: "bar",
    name: plain(method),
    x: rows.map((_, k) => k),
    y: rows.map(percentChange),
    error_y: { ...errorBars(rows.map(doubt), "#5a6575"), visible: rows.some(doubt) },
    marker: { color: methodStyle(study, method).colour },
    hovertext: rows.map((row) =>
      (row ? hoverText(method, `${row.measure} of ${row.of}`, changeWords(row)) : "")),
  };
}

function changeFigure(study, measure) {
  const methods = measure.methods.filter((method) =>
    measure.cases.some((one) => isGiven(percentChange(one.rows.get(method)))));
  if (!measure.cases.some((one) => [...one.rows.values()].some(percentChange))) return null;
  if (study.keys.length === 0) {
    return figure("changes", [], () => ({
      title: `Change in ${measure.name}`,
      traces: methods.map((method) => changeBars(study, measure, method)),
      layout: { xaxis: namedAxis("part", measure.parts), yaxis: changeAxis(), bargap: 0.3 },
    }));
  }
  const slicing = sliceMenu(study, measure);
  const most = largest(measure.cases, (one) => Math.abs(percentChange(leadingRow(one))));
  const parts = { name: "part", labels: measure.parts, chosen: measure.parts.indexOf(most.of) };
  return figure("changes", [parts, slicing], (p, s) => {
    const { key, holds, suffix, isCurve } = slicing.slices[s];
    const cases = measure.cases.filter((one) => one.of === measure.parts[p] && holds(one));
    const slots = slotsAlong(key, cases, isCurve);
    const traces = methods.map((method) =>
      methodTrace(study, method, slots, isCurve && key.isNumeric, percentChange));
    return along(keyAxis(key), `Change in ${measure.name} of ${measure.parts[p]}`,
      { traces, layout: { yaxis: changeAxis() } }, suffix);
  });
}

export function changeSection(study) {
  const rows = leadingRows(study).filter((row) => row.change_kind !== "unchanged");
  if (rows.length === 0) return null;
  return section("changes", "What changes",
    figureGrid(study.measures.map((measure) => changeFigure(study, measure))),
    longTable("values that differ or may differ", [
      study.keys.length > 0 && { heading: "point", cell: (row) => place(row.point) },
      { heading: "measure", cell: (row) => row.measure },
      { heading: "part", cell: (row) => row.of },
      { heading: "method", cell: (row) => row.method },
      { heading: "old", numeric: true, cell: (row) => number(row.old_value) },
      { heading: "new", numeric: true, cell: (row) => bounded(row.value, row.error_bound) },
      { heading: "change", numeric: true,
        cell: (row) =>
          (row.change_kind === "changed" ? signedPercent(row.relative_change) : row.change_kind) },
    ], rows));
}
