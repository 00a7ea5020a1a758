// Holds each approximation against the error that the reader will accept.

import { groups, isGiven, largest, mean } from "./lists.js";
import { byCloseness, meanFactor } from "./ratios.js";
import { errorSize, isBaseline, isScored, worstCase } from "./study.js";

/** Smaller errors are rounding, or the baseline's own. */
const negligibleError = 1e-9;

/** How far the baseline's bound can move a relative error. */
export function doubtOf(row, baseline) {
  const share = Math.abs((baseline.error_bound || 0) / baseline.value);
  return share < 1 ? Math.abs(row.value / baseline.value) * share / (1 - share) : Infinity;
}

function gradeOf(one, method, limit) {
  const row = one.rows.get(method);
  if (!isScored(row)) return "missing";
  const doubt = doubtOf(row, one.baseline);
  if (errorSize(row) + doubt <= limit) return "good";
  return errorSize(row) - doubt > limit ? "bad" : "unclear";
}

/** A point is only as good as its worst part. */
function gradedPoint(cases, method, limit) {
  const grades = cases.map((one) => gradeOf(one, method, limit));
  const grade = ["bad", "missing", "unclear", "good"].find((worst) => grades.includes(worst));
  return { point: cases[0].point, id: cases[0].id, grade, grades };
}

function tendencyOf(errors) {
  const isHigh = errors.some((error) => error > negligibleError);
  const isLow = errors.some((error) => error < -negligibleError);
  if (isHigh === isLow) return isHigh ? "both" : null;
  return isHigh ? "high" : "low";
}

/** A sweep brings its own figures, which are then shown as the command printed them. */
function figuresOf(study, measure, method) {
  const rows = measure.cases.map((one) => one.rows.get(method)).filter(isScored);
  const baseline = largest(groups(rows, (row) => row.baseline), (same) => same.length)[0].baseline;
  const saved = (study.saved.summary || [])
    .find((entry) => entry.method === method && entry.measure === measure.name);
  return {
    baseline,
    mean_error: mean(rows.map(errorSize)),
    tendency: tendencyOf(rows.map((row) => row.relative_error)),
    speedup: study.seconds.get(baseline) / study.seconds.get(method),
    ...saved,
    rows,
    meanFactor: meanFactor(rows),
  };
}

function judgement(study, measure, method, limit) {
  const scorable = measure.cases.filter((one) =>
    one.baseline && (Math.abs(one.baseline.value) > 1e-280));
  const points = groups(scorable, (one) => one.id).map((same) => gradedPoint(same, method, limit));
  const good = points.filter((point) => point.grade === "good").length;
  const worst = worstCase(measure.cases, method);
  let tone = good > 0 ? "partly" : "bad";
  if (good === 0 && points.some((point) => point.grade !== "bad")) tone = "partly";
  if (good === points.length) tone = "good";
  return {
    ...figuresOf(study, measure, method),
    method,
    measure,
    points,
    good,
    tone,
    worst,
    worstRow: worst.rows.get(method),
    errs: errorSize(worst.rows.get(method)) >= negligibleError,
  };
}

/**
 * The one that is good most often, and of equals the closest by its ratios. One that is nowhere
 * shown to fail goes before one that is.
 */
function bestOf(judgements) {
  const neverFails = (one) => one.points.every((point) => point.grade !== "bad");
  const merit = (one) => 2 * one.good + (neverFails(one) ? 1 : 0);
  return [...judgements].sort((a, b) => merit(b) - merit(a) || byCloseness(a.rows, b.rows))[0];
}

/** For each measure that was scored: a judgement of each method, and the best of them. */
export function judge(study, limit) {
  return study.measures.filter((measure) => measure.scored.length > 0).map((measure) => {
    const all = measure.scored.map((method) => judgement(study, measure, method, limit));
    return { measure, all, best: bestOf(all) };
  });
}

/** Whether every approximation gives the baseline's value, so that there is nothing to plot. */
export function isTrivial(measure) {
  const isSame = (row) => !isScored(row) || errorSize(row) < negligibleError;
  return measure.scored.length > 0 &&
    measure.cases.every((one) => [...one.rows.values()].every(isSame));
}

/** The cases of a measure in which approximations gave a value, but no baseline did. */
export function unjudgedCases(measure) {
  const isApproximate = (row) => !isBaseline(row.method) && isGiven(row.value);
  return measure.cases.filter((one) => !one.baseline && [...one.rows.values()].some(isApproximate));
}

/** Of the methods that give all these measures, the one that is most often good in all at once. */
export function bestOverall(verdicts) {
  const byMethod = groups(verdicts.flatMap((verdict) => verdict.all), (one) => one.method);
  const joined = byMethod.filter((same) => same.length === verdicts.length).map((same) => {
    const points = groups(same.flatMap((one) => one.points), (graded) => graded.id)
      .map((grades) => grades.find(({ grade }) => grade !== "good") || grades[0]);
    const good = points.filter(({ grade }) => grade === "good").length;
    return { method: same[0].method, points, good, rows: same.flatMap((one) => one.rows) };
  });
  return largest(joined.sort((a, b) => byCloseness(a.rows, b.rows)), (one) => one.good);
}
