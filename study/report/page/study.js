// The saved rows, arranged by point, measure and part.

import { distinct, grouped, groups, isGiven, largest, mean } from "./lists.js";
import { errorFactor } from "./ratios.js";

export const isBaseline = (method) => method === "exact" || method === "simulation";
export const isScored = (row) => row !== undefined && isGiven(row.relative_error);
export const errorSize = (row) => Math.abs(row.relative_error);
export const pointId = (point) => JSON.stringify(Object.entries(point || {}).sort());

/** A value that missed a limit counts only if the run itself scored against it. */
function baselineAmong(rows) {
  const scored = rows.find(isScored);
  return rows.find((row) => {
    if (scored) return row.method === scored.baseline;
    const isSound = !row.missed_limit || row.bound_kind === "confidence";
    return isBaseline(row.method) && isGiven(row.value) && isSound;
  });
}

/**
 * A case is one measure of one part at one point, with each method's row. The ratios are worked out
 * here, because older results have none.
 */
function caseOf(saved) {
  const rows = saved.map((row) => ({ ...row }));
  const { point = {}, measure, of } = rows[0];
  const byMethod = new Map(rows.map((row) => [row.method, row]));
  for (const row of rows.filter(isScored)) row.ratio = row.value / byMethod.get(row.baseline).value;
  return { point, id: pointId(point), measure, of, rows: byMethod, baseline: baselineAmong(rows) };
}

function measureOf(cases, methods) {
  const gives = (method, test) => cases.some((one) => test(one.rows.get(method)));
  const hasValue = (row) => row !== undefined && isGiven(row.value);
  return {
    name: cases[0].measure,
    cases,
    parts: distinct(cases.map((one) => one.of)),
    methods: methods.filter((method) => gives(method, hasValue)),
    scored: methods.filter((method) => gives(method, isScored)),
  };
}

/** The values that a key takes: ascending if all are numbers, else as they come. */
function keyOf(name, points) {
  const all = points.map((point) => point[name]).filter(isGiven);
  const values = groups(all, (value) => JSON.stringify(value)).map((same) => same[0]);
  const isNumeric = values.every((value) => typeof value === "number");
  if (isNumeric) values.sort((a, b) => a - b);
  const ranks = new Map(values.map((value, rank) => [JSON.stringify(value), rank]));
  return { name, values, isNumeric, rankAt: (point) => ranks.get(JSON.stringify(point[name])) };
}

/** The mean time that each method took for a point. */
function secondsOf(rows) {
  const times = [...grouped(rows, (row) => row.method)].map(([method, own]) => [
    method,
    mean(groups(own, (row) => pointId(row.point)).map((same) => same[0].seconds || 0)),
  ]);
  return new Map(times);
}

export function arrange(saved) {
  const rows = saved.results;
  const cases = groups(rows, (row) => pointId(row.point) + JSON.stringify([row.measure, row.of]))
    .map(caseOf);
  const named = distinct(rows.map((row) => row.method));
  const methods = [...named.filter(isBaseline), ...named.filter((name) => !isBaseline(name))];
  const solved = groups(cases, (one) => one.id).map((same) => same[0].point);
  const points = saved.sweep ? saved.sweep.points.map((entry) => entry.point) : solved;
  const keys = distinct(points.flatMap(Object.keys)).map((name) => keyOf(name, points));
  return {
    saved,
    methods,
    points,
    keys: keys.filter((key) => key.values.length > 1),
    isSampled: Boolean(saved.sweep && saved.sweep.sampled),
    measures: groups(cases, (one) => one.measure).map((own) => measureOf(own, methods)),
    seconds: secondsOf(rows),
  };
}

/** The one of these cases in which a method is off by the largest factor, or undefined. */
export function worstCase(cases, method) {
  const scored = cases.filter((one) => isScored(one.rows.get(method)));
  return largest(scored, (one) => errorFactor(one.rows.get(method)));
}

/** For each point, the part at which a method errs most. */
export function worstCases(cases, method) {
  return groups(cases, (one) => one.id).map((same) => worstCase(same, method)).filter(Boolean);
}
