// A measure against a swept key: curves for a grid, and scattered points for a sample.

import { axis, figure, logAxis, namedAxis } from "./figure.js";
import { setting } from "./format.js";
import { grouped, largest, mean } from "./lists.js";
import { logFactor } from "./ratios.js";
import { worstCase, worstCases } from "./study.js";
import { along, errorPlot, valuePlot } from "./traces.js";

/** Logarithmic if the values crowd at the low end of a wide range. */
export function keyAxis({ name, values, isNumeric }) {
  if (!isNumeric) return namedAxis(name, values.map(setting));
  const [least, most] = [values[0], values[values.length - 1]];
  const isCrowded = least > 0 && most > 30 * least && values[(values.length - 1) >> 1] < most / 5;
  if (isCrowded) return logAxis(name, values);
  return axis(name, values.every(Number.isInteger) && most - least < 8 ? { dtick: 1 } : {});
}

export const keyPosition = (key, point) => (key.isNumeric ? point[key.name] : key.rankAt(point));

/** The key across whose range the size of a method's error changes most. */
function mostTellingKey(study, measure, method) {
  const cases = worstCases(measure.cases, method);
  // An infinite factor counts as about the largest that a double holds.
  const sizeOf = (one) => Math.log(Math.min(logFactor(one.rows.get(method)), 700) + 1e-3);
  const spread = (key) => {
    const third = (one) => Math.floor(3 * key.rankAt(one.point) / key.values.length);
    const means = [...grouped(cases, third).values()].map((same) => mean(same.map(sizeOf)));
    return Math.max(...means) - Math.min(...means);
  };
  return largest(study.keys, spread);
}

/** Which key runs along the axis, and for a grid of two, the value at which the other is held. */
export function sliceMenu(study, measure, best) {
  const { keys } = study;
  if (study.isSampled || keys.length !== 2) {
    const chosen = best ? keys.indexOf(mostTellingKey(study, measure, best.method)) : 0;
    const slices = keys.map((key) =>
      ({ key, holds: () => true, suffix: "", isCurve: keys.length === 1 }));
    return { name: "against", labels: keys.map((key) => key.name), chosen, slices };
  }
  const key = largest(keys, (one) => (one.isNumeric ? one.values.length : 0));
  const other = keys.find((one) => one !== key);
  const slices = other.values.map((value, rank) => ({
    key,
    isCurve: true,
    holds: (one) => other.rankAt(one.point) === rank,
    suffix: `, at ${other.name} = ${setting(value)}`,
  }));
  const chosen = best ? other.rankAt(best.worst.point) : 0;
  return { name: other.name, labels: other.values.map(setting), chosen, slices };
}

/** A curve has a slot for each of the key's values, so that an unsolved point leaves a gap. */
export function slotsAlong(key, cases, isCurve) {
  if (!isCurve) return cases.map((one) => ({ x: keyPosition(key, one.point), one }));
  const byRank = new Map(cases.map((one) => [key.rankAt(one.point), one]));
  return key.values.map((value, rank) =>
    ({ x: key.isNumeric ? value : rank, one: byRank.get(rank) }));
}

/** `best` is the judgement of the best method, if any; the plots open where that errs most. */
export function sweepFigures(study, measure, best, limit) {
  const { parts } = measure;
  const slicing = sliceMenu(study, measure, best);
  const casesOf = (part, slice) =>
    measure.cases.filter((one) => (part === undefined || one.of === part) && slice.holds(one));

  const partMenu = { name: "part", labels: parts, chosen: best ? parts.indexOf(best.worst.of) : 0 };
  const values = figure("values", [partMenu, slicing], (p, s) => {
    const slice = slicing.slices[s];
    const slots = slotsAlong(slice.key, casesOf(parts[p], slice), slice.isCurve);
    return along(keyAxis(slice.key), `${measure.name} of ${parts[p]}`,
      valuePlot(study, measure, () => slots, slice.isCurve && slice.key.isNumeric), slice.suffix);
  });
  if (!best) return [values];

  const choices = parts.length > 1 ? [undefined, ...parts] : parts;
  const labels = choices.map((part) => (part === undefined ? "the worst" : part));
  const errors = figure("errors", [{ name: "part", labels }, slicing], (p, s) => {
    const slice = slicing.slices[s];
    const atPoints = [...grouped(casesOf(choices[p], slice), (one) => one.id).values()];
    const slotsOf = (method) => slotsAlong(slice.key,
      atPoints.map((same) => worstCase(same, method)).filter(Boolean), slice.isCurve);
    const part = choices[p] === undefined ? ", worst part" : ` of ${choices[p]}`;
    const isJoined = slice.isCurve && slice.key.isNumeric;
    return along(keyAxis(slice.key), `Error in ${measure.name}${part}`,
      errorPlot(study, measure, slotsOf, isJoined, limit), slice.suffix);
  });
  return [values, errors];
}
