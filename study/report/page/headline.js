// The verdict in one line.

import { firstFew, listed } from "./dom.js";
import { counted } from "./format.js";
import { bestOverall, unjudgedCases } from "./judge.js";
import { distinct, largest } from "./lists.js";
import { whereGoodInShort } from "./region.js";

/** A model has these only if its file asks for them, by a target or a percentile. */
const requested = ["bandwidth", "capacity", "max_burst", "delay_percentile"];
export const isRequested = (measure) => requested.includes(measure.name);

const inWords = (names) => listed(firstFew(names)).join("");
const isOrAre = (names) => `${listed(names).join("")} ${names.length > 1 ? "are" : "is"}`;
const namesOf = (bests) => inWords(bests.map((best) => best.measure.name));

function ifAllPass(study, verdicts, measures) {
  const isAlwaysGood = (method) =>
    verdicts.every(({ all }) => all.some((one) => one.method === method && one.tone === "good"));
  const always = study.methods.filter(isAlwaysGood);
  const subject = always.length > 0 ? isOrAre(always) : "Each measure has an approximation that is";
  if (measures.some((measure) => unjudgedCases(measure).length > 0)) {
    return `${subject} good enough where it could be judged`;
  }
  const points = largest(verdicts.map(({ best }) => best.points.length));
  if (points < study.points.length) {
    return `${subject} good enough at the ${counted(points, "point")} that could be judged`;
  }
  return `${subject} good enough${points > 1 ? ` at all ${counted(points, "point")}` : ""}`;
}

/** `verdicts` are of those of the `measures` that are to be told of. */
function summary(study, verdicts, measures) {
  const bests = verdicts.map((verdict) => verdict.best);
  const failed = bests.filter((best) => best.tone !== "good");
  if (failed.length === 0) return ifAllPass(study, verdicts, measures);
  const overall = bestOverall(verdicts);
  if (overall && overall.good > 0) {
    return `${overall.method} is good enough ${whereGoodInShort(study, overall)}`;
  }
  let failure = "No approximation is good enough everywhere";
  if (failed.every((best) => best.good === 0)) {
    const isSettled = failed.every((best) => best.tone === "bad");
    failure = `No approximation is ${isSettled ? "" : "shown to be "}good enough`;
  }
  const passed = bests.filter((best) => best.tone === "good");
  if (passed.length === 0) return failure;
  return `${failure} for ${namesOf(failed)}, but one is for ${namesOf(passed)}`;
}

function toneOf(verdicts) {
  const tones = distinct(verdicts.map((verdict) => verdict.best.tone));
  return tones.length === 1 ? tones[0] : "partly";
}

/**
 * The `tone` and the `words`. They speak of the measures that the model file asks for, or without
 * any, of those that are `shown`.
 */
export function headline(study, verdicts, shown) {
  const asked = study.measures.filter(isRequested);
  if (asked.length === 0) {
    return { tone: toneOf(shown), words: summary(study, shown, study.measures) };
  }
  const judged = verdicts.filter((verdict) => asked.includes(verdict.measure));
  const unjudged = inWords(asked.filter((measure) => measure.scored.length === 0)
    .map((measure) => measure.name));
  if (judged.length === 0) {
    return { tone: "partly", words: `No approximation could be judged for ${unjudged}` };
  }
  const words = summary(study, judged, judged.map((verdict) => verdict.measure))
    .replace(/^(No|Each) /, (word) => word.toLowerCase());
  const subject = namesOf(judged.map((verdict) => verdict.best));
  return {
    tone: unjudged && toneOf(judged) === "good" ? "partly" : toneOf(judged),
    words: `For ${subject}, ${words}${unjudged && `; none could be judged for ${unjudged}`}`,
  };
}
