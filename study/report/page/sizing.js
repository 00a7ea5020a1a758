// The answers of `size`, and what trusting each approximation's answer would cost.

import { answerBox, aside, bold, code, listed, longTable, section, small } from "./dom.js";
import { axis, figure, figureGrid, namedAxis } from "./figure.js";
import { bounded, counted, errorWords, noValue, number, percent, place } from "./format.js";
import { isGiven, largest } from "./lists.js";
import { methodLabel } from "./palette.js";
import { pointFigures } from "./point_figures.js";
import { isBaseline, isScored } from "./study.js";
import { keyAxis, sliceMenu, slotsAlong } from "./sweep_figures.js";
import { along, methodTrace, percentTicks } from "./traces.js";

const sideOf = (row) => (row.side === "least" ? "≥" : "≤");

/** Rounded to the side on which the requirements hold. */
function answerOf(row) {
  if (!isGiven(row.value)) return noValue;
  if (row.bound_kind === "confidence" || row.missed_limit) {
    return `${sideOf(row)} ${bounded(row.value, row.error_bound)}`;
  }
  if (Number.isInteger(row.value)) return `${sideOf(row)} ${number(row.value, 15)}`;
  const unit = 10 ** (Math.floor(Math.log10(Math.abs(row.value))) - 5);
  const round = row.side === "least" ? Math.ceil : Math.floor;
  return `${sideOf(row)} ${number(round(row.value / unit) * unit, 6)}`;
}

const outcomes = new Map([
  ["meets", (row) => `meets the target, with ${percent(row.target_miss)} to spare`],
  ["misses", (row) => `misses the target by ${percent(row.target_miss)}`],
  ["unresolved", () => "is within the baseline's error bound of the target"],
  ["unstable", () => "leaves the model unstable"],
]);
const outcomeOf = (row) =>
  (outcomes.get(row.verdict) || (() => "was not judged by a baseline"))(row);
const fails = (row) => row.verdict === "misses" || row.verdict === "unstable";

function findingAtPoint(row) {
  if (isBaseline(row.method) || !isGiven(row.value)) {
    return row.note && { words: [bold(row.method), `: ${row.note}.`] };
  }
  const otherwise = row.verdict === "meets" ? "good" : "partly";
  const error = isGiven(row.relative_error) ? ` (${errorWords(row)})` : "";
  return {
    tone: fails(row) ? "bad" : otherwise,
    words: [bold(row.method), ` says ${answerOf(row)}${error}, which ${outcomeOf(row)}.`],
  };
}

function findingInSweep(method, cases) {
  const rows = cases.map((one) => one.rows.get(method)).filter(Boolean);
  const judged = rows.filter((row) => outcomes.has(row.verdict));
  const failed = judged.filter(fails);
  const name = bold(method);
  if (judged.length === 0) return { tone: "partly", words: [name, " was not judged."] };
  const share = `of the ${counted(judged.length, "point")} judged`;
  if (failed.length === 0) {
    const spare = largest(judged.map((row) => -(row.target_miss || 0)));
    return {
      tone: judged.every((row) => row.verdict === "meets") ? "good" : "partly",
      words: [name, ` fails at none ${share}, and leaves up to ${percent(spare)} to spare.`],
    };
  }
  const worst = largest(failed, (row) => (row.verdict === "unstable" ? Infinity : row.target_miss));
  return {
    tone: failed.length === judged.length ? "bad" : "partly",
    words: [name, ` fails at ${failed.length} ${share}. `,
      `At ${place(worst.point)} its answer ${outcomeOf(worst)}.`],
  };
}

function headline({ key, low, high }, cases) {
  const answers = cases.map((one) => one.baseline).filter(Boolean);
  if (answers.length === 0) {
    return `No baseline gave an answer for ${key} from ${number(low, 6)} to ${number(high, 6)}`;
  }
  if (cases.length === 1) return `The requirements hold for ${key} ${answerOf(answers[0])}`;
  const ordered = [...answers].sort((a, b) => a.value - b.value);
  const [least, most] = [ordered[0], ordered[ordered.length - 1]].map(answerOf);
  return `Across the sweep, the answer runs from ${key} ${least} to ${most}`;
}

export function sizingBox(study) {
  const { sizing } = study.saved;
  const cases = study.measures.flatMap((measure) => measure.cases);
  const methods = study.methods.filter((method) => !isBaseline(method));
  const findings = cases.length === 1
    ? [...cases[0].rows.values()].map(findingAtPoint).filter(Boolean)
    : methods.map((method) => findingInSweep(method, cases));
  const requirements = sizing.requirements.map(({ measure, of, relation, limit }) =>
    code(`${measure}:${of} ${relation} ${limit}`));
  const baseline = cases.map((one) => one.baseline).find(Boolean);
  return answerBox(baseline ? "good" : "partly", headline(sizing, cases), findings,
    aside("Required: ", listed(requirements),
      `. Searched from ${number(sizing.low, 6)} to ${number(sizing.high, 6)}.`,
      baseline && ` The answer and the judgements are by ${baseline.method}.`));
}

function missPlot(study, methods, slotsOf, isJoined) {
  const miss = (row) => (isGiven(row.target_miss) ? 100 * row.target_miss : null);
  const yaxis = axis("miss of the target", { ...percentTicks, rangemode: "tozero" });
  return {
    traces: methods.map((method) => methodTrace(study, method, slotsOf(method), isJoined, miss)),
    layout: { yaxis },
    note: "What the baseline finds at each answer. " +
      "Above 0 a requirement is missed; below 0 there is room to spare.",
  };
}

function missFigure(study, measure) {
  const methods = measure.methods.filter((method) =>
    measure.cases.some((one) => isGiven((one.rows.get(method) || {}).target_miss)));
  const title = "What trusting each answer would cost";
  if (methods.length === 0) return null;
  if (study.keys.length === 0) {
    const slotsOf = (method) => [{ x: methods.indexOf(method), one: measure.cases[0] }];
    return figure("misses", [], () =>
      along(namedAxis("method", methods), title, missPlot(study, methods, slotsOf, false)));
  }
  const slicing = sliceMenu(study, measure);
  return figure("misses", [slicing], (s) => {
    const { key, holds, suffix, isCurve } = slicing.slices[s];
    const slots = slotsAlong(key, measure.cases.filter(holds), isCurve);
    return along(keyAxis(key), title,
      missPlot(study, methods, () => slots, isCurve && key.isNumeric), suffix);
  });
}

export function sizingSection(study) {
  const [measure] = study.measures;
  if (!measure) return null;
  const cause = ({ binding }) => binding && `set by ${binding.measure} of ${binding.of}`;
  const answers = study.keys.length === 0 && measure.methods.length > 1 &&
    pointFigures(study, { ...measure, scored: [] });
  return section("sizing", "Each method's answer", figureGrid(answers, missFigure(study, measure)),
    longTable("answers", [
      study.keys.length > 0 && { heading: "point", cell: (row) => place(row.point) },
      { heading: "method", cell: (row) => methodLabel(study, row.method) },
      { heading: measure.name, numeric: true, cell: answerOf },
      { heading: "error", numeric: true,
        cell: (row) => (isScored(row) ? errorWords(row) : noValue) },
      { heading: "note", cell: (row) => small(row.note || cause(row)) },
    ], study.measures.flatMap(({ cases }) => cases).flatMap((one) => [...one.rows.values()])));
}
