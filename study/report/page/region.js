// Says where in a sweep a method is good enough. It claims nothing of points that were not tried.

import { listed } from "./dom.js";
import { counted, setting } from "./format.js";
import { grouped, largest, sum } from "./lists.js";

/** For each of the key's values, how many points have it, and whether all of them are good. */
function tally(key, points) {
  const byRank = grouped(points, (graded) => key.rankAt(graded.point));
  return key.values.map((value, rank) => {
    const own = byRank.get(rank) || [];
    return { value, count: own.length, isGood: own.every((graded) => graded.grade === "good") };
  });
}

/** The unbroken runs of good values. One that could not be scored breaks a run if asked to. */
function goodRuns(key, points, breaksAtGaps) {
  const runs = [];
  let run = null;
  for (const { value, count, isGood } of tally(key, points)) {
    if (count === 0 && !breaksAtGaps) continue;
    if (count === 0 || !isGood || !key.isNumeric) run = null;
    if (count === 0 || !isGood) continue;
    if (run === null) runs.push(run = { key, from: value, count: 0 });
    run.to = value;
    run.count += count;
  }
  return runs;
}

function span({ from, to }) {
  return from === to ? `at ${setting(from)}` : `from ${setting(from)} to ${setting(to)}`;
}

const shareOf = ({ points, good }) => `${good} of ${counted(points.length, "point")}`;

/** Empty unless a few ranges of one key say all. */
function ranges({ keys, isSampled }, { points, good }) {
  if (isSampled && keys.length > 1) return "";
  const saysAll = (some) => some.length <= 3 && sum(some.map((run) => run.count)) === good;
  const runs = keys.map((key) => goodRuns(key, points, true)).find(saysAll);
  return runs ? `for ${runs[0].key.name} ${listed(runs.map(span)).join("")}` : "";
}

export const whereGoodInShort = (study, graded) => ranges(study, graded) || `at ${shareOf(graded)}`;

export function whereGood(study, graded) {
  const share = shareOf(graded);
  if (ranges(study, graded)) return `${ranges(study, graded)} (${share})`;
  const runs = study.keys.flatMap((key) => goodRuns(key, graded.points, false));
  const widest = largest(runs, (run) => run.count);
  // In a sample, a short run is as likely to be chance.
  const least = study.isSampled ? Math.max(8, graded.points.length / 5) : 2;
  if (!widest || widest.count < least) return `at ${share}`;
  return `at ${share}, among them all ${widest.count} with ${widest.key.name} ${span(widest)}`;
}
