// Numbers and points as people read them.

import { isGiven } from "./lists.js";
import { errorFactor } from "./ratios.js";

export const noValue = "–";

export function number(value, digits = 4) {
  if (!isGiven(value)) return noValue;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= 1e-4 && size < 1e7);
  return (isPlain ? String(rounded) : rounded.toExponential()).replace("e+", "e");
}

/** A value to the first digit that its bound can change, and the bound with that rounding in it. */
export function bounded(value, bound) {
  if (!isGiven(value) || !isGiven(bound)) return number(value, 6);
  const magnitude = (x) => Math.floor(Math.log10(Math.abs(x)));
  const known = bound > 0 && value !== 0 ? magnitude(value) - magnitude(bound) + 1 : 7;
  const digits = Math.min(Math.max(known, 2), 7);
  const total = bound + Math.abs(Number(value.toPrecision(digits)) - value);
  if (total === 0) return number(value, digits);
  const unit = 10 ** (magnitude(total) - 1);
  const roundedUp = unit > 0 ? Math.ceil(total / unit) * unit : total;
  return `${number(value, digits)} ± ${number(roundedUp, 2)}`;
}

export function percent(share) {
  if (!isGiven(share)) return noValue;
  const size = Math.abs(share) * 100;
  if (size > 0 && size < 0.001) return "<0.001%";
  return `${number(size, size < 1 ? 2 : 3)}%`;
}

export function signedPercent(share) {
  if (!isGiven(share) || Math.abs(share) < 1e-5) return percent(share);
  return (share < 0 ? "−" : "+") + percent(share);
}

/** An error factor, with the digits that tell it from 1. */
export function factor(size) {
  if (!Number.isFinite(size)) return "infinite";
  return `${number(size, size < 2 ? 4 : 2)}×`;
}

/** The error of a scored row: a percentage, or from a factor of 10 on that factor. */
export function errorWords(row) {
  const size = errorFactor(row);
  if (size < 10 || size === Infinity) return signedPercent(row.relative_error);
  return `${factor(size)} too ${row.ratio < 1 ? "low" : "high"}`;
}

export function duration(seconds) {
  if (!isGiven(seconds)) return noValue;
  if (seconds >= 1) return `${number(seconds, 3)} s`;
  if (seconds >= 1e-3) return `${number(seconds * 1e3, 2)} ms`;
  return `${number(seconds * 1e6, 2)} µs`;
}

export const whole = (count) => count.toLocaleString("en-US");
export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

export function speed(ratio) {
  if (!(ratio > 0 && Number.isFinite(ratio))) return noValue;
  const times = (size) => whole(Number(size.toPrecision(2)));
  return ratio >= 1 ? `${times(ratio)}× faster` : `${times(1 / ratio)}× slower`;
}

/** The value of a swept key, which need not be a number. */
export function setting(value) {
  if (typeof value === "number") return number(value, Number.isInteger(value) ? 15 : 5);
  return typeof value === "string" ? value : JSON.stringify(value);
}

export function place(point) {
  return Object.entries(point).map(([key, value]) => `${key} = ${setting(value)}`).join(", ");
}

/** As a POSIX shell reads it back. */
export function commandLine(words) {
  const quoted = (word) =>
    /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replace(/'/g, "'\\''")}'`;
  return words.map(quoted).join(" ");
}
