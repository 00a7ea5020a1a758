// Errors as ratios to the baseline, in which too low counts as much as too high. A relative error
// cannot fall below −100%, so it would favour a method that is far too low.

import { mean } from "./lists.js";

/** Half and double both give 2. A value of 0, or of the wrong sign, gives infinity. */
export const errorFactor = ({ ratio }) => (ratio > 0 ? Math.max(ratio, 1 / ratio) : Infinity);

export const logFactor = (row) => Math.log(errorFactor(row));

/** The geometric mean. */
export const meanFactor = (rows) => Math.exp(mean(rows.map(logFactor)));

/** Orders lists of scored rows as a sweep's summary ranks them, the closest first. */
export function byCloseness(first, second) {
  const [one, other] = [first, second].map((rows) => {
    const finite = rows.map(logFactor).filter(Number.isFinite);
    return { infinite: rows.length - finite.length, meanLog: mean(finite) || 0 };
  });
  return one.infinite - other.infinite || one.meanLog - other.meanLog;
}
