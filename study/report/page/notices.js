// What the reader must know before trusting the rest: warnings, missed limits, unsolved points.

import { bold, element } from "./dom.js";
import { counted, place } from "./format.js";
import { groups } from "./lists.js";
import { pointId } from "./study.js";

const statuses = new Map([
  ["unstable", "unstable"],
  ["invalid", "not valid"],
  ["limit", "missed a limit"],
  ["not_run", "not run"],
]);

function unfinishedPoints({ sweep }) {
  const points = sweep ? sweep.points.filter((entry) => entry.status !== "done") : [];
  return groups(points, (entry) => entry.status).map((same) => {
    const [{ status, point, note }] = same;
    return `${same.length} of ${counted(sweep.points.length, "point")} ` +
      `${statuses.get(status) || status}${same.length > 1 ? ", such as" : ":"} ${place(point)}` +
      (note ? ` (${note})` : "");
  });
}

function missedLimits({ results, sweep }) {
  const unsolved = new Set((sweep ? sweep.points : [])
    .filter(({ status }) => status === "unstable" || status === "invalid")
    .map(({ point }) => pointId(point)));
  const missed = results.filter((row) => row.missed_limit && !unsolved.has(pointId(row.point)));
  // Notes that differ only in their figures are one kind.
  const kindOf = (row) => `${row.method}: ${(row.note || "").replace(/\d[\d.e+-]*/g, "")}`;
  return groups(missed, kindOf).map((same) => {
    const [{ method, measure, of, note }] = same;
    const others = same.length > 1 ? ` and ${same.length - 1} more` : "";
    const cause = note ? `${others ? "; for the first, " : ": "}${note}` : "";
    return `${method} missed a limit in ${measure} of ${of}${others}${cause}`;
  });
}

function routingFaults({ routes = [] }) {
  return routes.filter((one) => one.note)
    .map((one) => `flow ${one.flow}${one.route ? "" : " is not admitted"}: ${one.note}`);
}

export function notices(saved) {
  const lines = [...unfinishedPoints(saved), ...(saved.warnings || []), ...routingFaults(saved),
    ...missedLimits(saved)];
  if (lines.length === 0) return null;
  const most = 8;
  const shown = lines.length > most
    ? [...lines.slice(0, most - 1), `and ${lines.length - most + 1} more, in the saved results`]
    : lines;
  return element("div", { class: "notices" }, bold("Take note"),
    element("ul", {}, shown.map((line) => element("li", {}, line))));
}
