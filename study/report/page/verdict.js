// Which method is good enough, and where.

import { answerBox, aside, bold, code, listed, mark, menu, small, table } from "./dom.js";
import { counted, errorWords, factor, noValue, percent, place, speed } from "./format.js";
import { headline, isRequested } from "./headline.js";
import { isTrivial, unjudgedCases } from "./judge.js";
import { groups, largest } from "./lists.js";
import { methodLabel } from "./palette.js";
import { byCloseness, errorFactor } from "./ratios.js";
import { whereGood } from "./region.js";

export const limits = [0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5];
export const defaultLimit = 0.05;

function worstPlace(study, { measure, worst, errs }) {
  if (!errs) return "";
  const varied = Object.fromEntries(study.keys.map(({ name }) => [name, worst.point[name]]));
  return [measure.parts.length > 1 && worst.of, place(varied)].filter(Boolean).join(", ");
}

function worstWords(study, judgement) {
  // A point of many keys is left to the measure's table.
  const where = study.keys.length > 2 ? "" : worstPlace(study, judgement);
  return errorWords(judgement.worstRow) + (where && ` (${where})`);
}

/** What keeps a method from passing, other than errors that are too large. */
function reservations({ points }) {
  const count = (grade) => points.flatMap((one) => one.grades).filter((g) => g === grade).length;
  return [
    count("missing") > 0 && `it gives no value in ${counted(count("missing"), "case")}`,
    count("unclear") > 0 &&
      `the baseline is too coarse to tell in ${counted(count("unclear"), "case")}`,
  ].filter(Boolean);
}

function adviceOn(study, bests) {
  const best = largest(bests, (one) => errorFactor(one.worstRow));
  const name = bold(best.method);
  const measure = bests.length > 1 ? ` in ${best.measure.name}` : "";
  const worst = best.errs ? `worst error${measure} ${worstWords(study, best)}` : "no error shows";
  if (best.tone === "good") {
    const speedText = speed(best.speedup);
    if (speedText !== noValue && best.speedup < 1) {
      return [name, ` is good enough, but ${best.baseline} is faster here; ${worst}.`];
    }
    const gain = speedText !== noValue && `, ${speedText} than ${best.baseline}`;
    return ["use ", name, `; ${worst}`, gain, "."];
  }
  const rest = `${[worst, ...reservations(best)].join("; ")}.`;
  if (best.good > 0) return [name, ` is good enough ${whereGood(study, best)}; ${rest}`];
  if (best.tone === "partly") return [name, ` comes closest: ${rest}`];
  return [`use ${best.baseline}. The closest approximation is `, name, `: ${rest}`];
}

/** Measures that get the same advice share a line. */
function findings(study, bests) {
  const adviceId = ({ tone, method, points }) =>
    JSON.stringify([tone, method, tone === "good" || points.map((one) => one.grade)]);
  return groups(bests, adviceId).map((same) => ({
    tone: same[0].tone,
    words: [listed(same.map((best) => code(best.measure.name))), ": ", adviceOn(study, same)],
  }));
}

function unjudgedFindings(study) {
  const lacking = study.measures.filter((measure) => unjudgedCases(measure).length > 0);
  const share = (measure) => [code(measure.name),
    ` (${unjudgedCases(measure).length} of ${counted(measure.cases.length, "case")})`];
  if (lacking.length === 0) return [];
  const words = ["Not judged, for want of a baseline: ", listed(lacking.map(share)), "."];
  return [{ tone: "partly", words }];
}

export function verdictBox(study, verdicts, limit, onLimit) {
  const telling = verdicts.filter(({ measure }) => !isTrivial(measure) || isRequested(measure));
  const shown = telling.length > 0 ? telling : verdicts;
  const same = verdicts.filter((verdict) => !shown.includes(verdict));
  const bests = shown.map((verdict) => verdict.best)
    .sort((a, b) => isRequested(b.measure) - isRequested(a.measure));
  const { tone, words } = headline(study, verdicts, shown);
  const choice = menu("error accepted", limits.map(percent), limits.indexOf(limit),
    (chosen) => onLimit(limits[chosen]));
  return answerBox(tone, words,
    [...findings(study, bests), ...unjudgedFindings(study)],
    aside("Good enough means within ", choice,
      " of the baseline for every part, with the baseline's own bound allowed for.",
      same.length > 0 && [" No approximation errs in ",
        listed(same.map((verdict) => code(verdict.measure.name))), "."]));
}

function gradeWords(judgement) {
  const { tone, good, points } = judgement;
  if (tone === "good") return mark(tone, "yes");
  if (good > 0) return mark(tone, `${good} of ${points.length} points`);
  if (tone === "bad") return mark(tone, "no");
  return mark(tone, points.some((one) => one.grade === "unclear") ? "unclear" : "has gaps");
}

const tendencies = new Map([["high", "high"], ["low", "low"], ["both", "both ways"]]);

/** The figures of each approximation of one measure, the closest first. */
export function scorecard(study, { all }, limit) {
  const hasPlace = all.some((one) => worstPlace(study, one));
  return table([
    { heading: "method", cell: (one) => methodLabel(study, one.method) },
    { heading: `within ${percent(limit)}`, cell: gradeWords },
    hasPlace && { heading: "mean factor", numeric: true, cell: (one) => factor(one.meanFactor) },
    hasPlace && { heading: "mean error", numeric: true, cell: (one) => percent(one.mean_error) },
    all.some((one) => "p95_error" in one) &&
      { heading: "95th percentile", numeric: true, cell: (one) => percent(one.p95_error) },
    { heading: hasPlace ? "worst" : "error", numeric: true,
      cell: (one) => errorWords(one.worstRow) },
    hasPlace && { heading: "worst at", cell: (one) => small(worstPlace(study, one)) },
    hasPlace && { heading: "errs",
      cell: (one) => (one.errs && tendencies.get(one.tendency)) || noValue },
    { heading: "speed", numeric: true, cell: (one) => speed(one.speedup) },
  ], [...all].sort((a, b) => byCloseness(a.rows, b.rows)));
}
