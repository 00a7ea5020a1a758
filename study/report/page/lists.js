// Small helpers for arrays, which may be too long to be spread into arguments.

export const distinct = (items) => [...new Set(items)];
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const mean = (numbers) => sum(numbers) / numbers.length;
export const isGiven = (value) => value !== null && value !== undefined;

/** The first item with the largest key, or undefined. */
export function largest(items, keyOf = (item) => item) {
  let best;
  for (const item of items) {
    if (best === undefined || keyOf(item) > keyOf(best)) best = item;
  }
  return best;
}

export const smallest = (items, keyOf = (item) => item) => largest(items, (item) => -keyOf(item));

/** A Map from each key to its items, in the order in which they come. */
export function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

export const groups = (items, keyOf) => [...grouped(items, keyOf).values()];
