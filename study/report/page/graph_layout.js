// Places the vertices 0, 1, ... of a graph. An edge is a pair of vertices.

import { grouped, largest, mean, smallest } from "./lists.js";

const upTo = (count) => Array.from({ length: count }, (_, k) => k);

function neighbourLists(count, edges) {
  const lists = upTo(count).map(() => []);
  for (const [from, to] of edges) lists[from].push(to);
  return lists;
}

/** Vertices in an order in which only the edges that close a cycle lead backwards. */
function forwardOrder(count, edges) {
  const next = neighbourLists(count, edges);
  const seen = new Set();
  const order = [];
  const visit = (vertex) => {
    if (seen.has(vertex)) return;
    seen.add(vertex);
    next[vertex].forEach(visit);
    order.unshift(vertex);
  };
  upTo(count).forEach(visit);
  return order;
}

/** In columns, so that edges run from left to right. Gives each vertex's `column` and `row`. */
export function inColumns(count, edges) {
  const before = neighbourLists(count, edges.map(([from, to]) => [to, from]));
  const places = upTo(count).map(() => null);
  const placed = (vertex) => before[vertex].map((other) => places[other]).filter(Boolean);
  for (const vertex of forwardOrder(count, edges)) {
    places[vertex] = { column: largest([0, ...placed(vertex).map(({ column }) => column + 1)]) };
  }
  const columns = [...grouped(upTo(count), (vertex) => places[vertex].column)]
    .sort(([a], [b]) => a - b).map(([, vertices]) => vertices);
  const tallest = largest(columns.map((vertices) => vertices.length));
  for (const vertices of columns) {
    const pull = new Map(vertices.map((vertex) =>
      [vertex, mean(placed(vertex).map(({ row }) => row).filter(Number.isFinite)) || 0]));
    vertices.sort((a, b) => pull.get(a) - pull.get(b)).forEach((vertex, row) => {
      places[vertex].row = row + (tallest - vertices.length) / 2;
    });
  }
  return places;
}

/** The hops between all pairs; a little more than the longest for those that are not joined. */
function hopCounts(count, edges) {
  const near = neighbourLists(count, edges.flatMap(([from, to]) => [[from, to], [to, from]]));
  const all = upTo(count).map((start) => {
    const hops = new Map([[start, 0]]);
    for (const [vertex, distance] of hops) {
      for (const other of near[vertex]) if (!hops.has(other)) hops.set(other, distance + 1);
    }
    return hops;
  });
  const far = largest(all.flatMap((hops) => [...hops.values()])) + 1;
  return all.map((hops) => upTo(count).map((other) => (hops.has(other) ? hops.get(other) : far)));
}

/** Stress majorisation (Gansner, Koren and North, "Graph Drawing by Stress Majorization"). */
function relax(places, hops) {
  let stress = 0;
  places.forEach((place, vertex) => {
    let [x, y, weights] = [0, 0, 0];
    places.forEach((other, k) => {
      if (k === vertex) return;
      const weight = hops[vertex][k] ** -2;
      const distance = Math.hypot(place.x - other.x, place.y - other.y) || 1;
      x += weight * (other.x + (place.x - other.x) * hops[vertex][k] / distance);
      y += weight * (other.y + (place.y - other.y) * hops[vertex][k] / distance);
      weights += weight;
      stress += weight * (distance - hops[vertex][k]) ** 2;
    });
    if (weights > 0) Object.assign(place, { x: x / weights, y: y / weights });
  });
  return stress;
}

/** An edge that runs through a vertex would seem to end there, so the two are moved apart. */
function clearEdges(places, edges) {
  const clearance = 0.33;
  for (const [a, b] of edges.map((edge) => edge.map((vertex) => places[vertex]))) {
    const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
    const [cos, sin] = [(b.x - a.x) / length, (b.y - a.y) / length];
    for (const place of places.filter((other) => other !== a && other !== b)) {
      const way = (place.x - a.x) * cos + (place.y - a.y) * sin;
      const side = (place.y - a.y) * cos - (place.x - a.x) * sin;
      if (way <= 0 || way >= length || Math.abs(side) >= clearance) continue;
      const push = ((side < 0 ? -clearance : clearance) - side) / 8;
      for (const [moved, by] of [[place, push], [a, -push / 2], [b, -push / 2]]) {
        Object.assign(moved, { x: moved.x - by * sin, y: moved.y + by * cos });
      }
    }
  }
}

/** Turned so that the longer extent is the horizontal one. */
function levelled(places) {
  const centre = { x: mean(places.map(({ x }) => x)), y: mean(places.map(({ y }) => y)) };
  const moment = (a, b) => mean(places.map((p) => (p[a] - centre[a]) * (p[b] - centre[b])));
  const angle = Math.atan2(2 * moment("x", "y"), moment("x", "x") - moment("y", "y")) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return places.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

/** In the plane, with edges of about length 1. The best of a few fixed starts. */
export function spreadOut(count, edges) {
  const hops = hopCounts(count, edges);
  const trials = upTo(count > 60 ? 2 : 12).map((trial) => {
    const turn = trial === 0 ? 2 * Math.PI / count : 2.4 + trial;
    const tried = upTo(count).map((k) => ({ x: Math.cos(k * turn), y: Math.sin(k * turn) }));
    let stress = 0;
    for (let round = 0; round < 150; ++round) stress = relax(tried, hops);
    return { places: tried, stress };
  });
  const { places } = smallest(trials, (trial) => trial.stress);
  for (let round = 0; round < 20; ++round) clearEdges(places, edges);
  return levelled(places);
}
