// Draws a network: as a map if every link has two ends, and else as its links in the order in
// which the flows pass them.

import { svgElement } from "./dom.js";
import { shortened } from "./figure.js";
import { number, percent } from "./format.js";
import { inColumns, spreadOut } from "./graph_layout.js";
import { distinct, groups, isGiven, largest, smallest, sum } from "./lists.js";

const ink = "#1c2430";

/** Darker with the load, so that a grey print keeps the order. */
const loadClasses = [
  { below: 1e-12, colour: "#d5dae1", label: "idle" },
  { below: 0.3, colour: "#9ecae1", label: "below 30%" },
  { below: 0.6, colour: "#4292c6", label: "30 to 60%" },
  { below: 0.8, colour: "#c96a00", label: "60 to 80%" },
  { below: Infinity, colour: "#7f1d00", label: "80% and more" },
];
const colourOf = ({ load }) => loadClasses.find(({ below }) => (load || 0) < below).colour;
const loadText = ({ load }) => percent(isGiven(load) ? Number(load.toPrecision(2)) : null);

function text(x, y, words, attributes = {}) {
  return svgElement("text", { x, y, "text-anchor": "middle", fill: ink, ...attributes }, words);
}

function linkGroup(link, ...shapes) {
  const hover = `${link.name}\nload ${percent(link.load)}\ndelay ${number(link.delay, 5)}`;
  return svgElement("g", { class: "link" }, svgElement("title", {}, hover), shapes);
}

function arrowHead(x, y, angle, size, fill) {
  return svgElement("path", {
    d: `M0 0L${-size} ${size / 2}V${-size / 2}Z`,
    transform: `translate(${x} ${y}) rotate(${angle * 180 / Math.PI})`,
    fill,
  });
}

const box = { width: 150, height: 66, across: 215, down: 90 };

function linkBox(link, { x, y }) {
  const bar = (width, fill) =>
    svgElement("rect", { x: x + 10, y: y + 25, width, height: 7, rx: 2, fill });
  const full = box.width - 20;
  return linkGroup(link,
    svgElement("rect", {
      x, y, width: box.width, height: box.height, rx: 6, fill: "#fff", stroke: "#9aa4b2",
      "stroke-dasharray": link.switch ? "4 3" : "none",
    }),
    text(x + box.width / 2, y + 18, shortened(link.name, 18), { "font-weight": "bold" }),
    bar(full, "#e9edf2"),
    bar(full * Math.min(link.load || 0, 1), colourOf(link)),
    text(x + box.width / 2, y + 46, `load ${percent(link.load)}`),
    text(x + box.width / 2, y + 60, `delay ${number(link.delay, 3)}`));
}

/** A hop to the next column is an S-curve. Any other passes above or below the boxes. */
function hopArrow(from, to) {
  const stroke = { fill: "none", stroke: "#7b8696", "stroke-width": 1.5 };
  if (to.x - from.x === box.across) {
    const [x0, y0] = [from.x + box.width, from.y + box.height / 2];
    const [x1, y1] = [to.x, to.y + box.height / 2];
    const d = `M${x0} ${y0}C${x0 + 30} ${y0} ${x1 - 38} ${y1} ${x1 - 8} ${y1}`;
    return [svgElement("path", { d, ...stroke }), arrowHead(x1, y1, 0, 9, stroke.stroke)];
  }
  const side = to.x > from.x ? -1 : 1;
  const edge = ({ y }) => y + (side > 0 ? box.height : 0);
  const [x0, x1] = [from.x + 0.65 * box.width, to.x + 0.35 * box.width];
  const d = `M${x0} ${edge(from)}C${x0} ${edge(from) + 45 * side} ` +
    `${x1} ${edge(to) + 45 * side} ${x1} ${edge(to) + 8 * side}`;
  return [svgElement("path", { d, ...stroke }),
    arrowHead(x1, edge(to), -side * Math.PI / 2, 9, stroke.stroke)];
}

function drawInOrder({ links, flows }) {
  const positions = new Map(links.map((link, k) => [link.name, k]));
  const pairs = flows.flatMap(({ route }) =>
    route.slice(1).map((name, hop) => [positions.get(route[hop]), positions.get(name)]));
  const hops = groups(pairs, String).map((same) => same[0]);
  const inRows = links.map((_, k) => ({ column: k % 4, row: Math.floor(k / 4) }));
  const places = (hops.length > 0 ? inColumns(links.length, hops) : inRows)
    .map(({ column, row }) => ({ x: 10 + column * box.across, y: 42 + row * box.down }));
  return {
    shapes: [hops.map(([from, to]) => hopArrow(places[from], places[to])),
      links.map((link, k) => linkBox(link, places[k]))],
    width: largest(places.map(({ x }) => x)) + box.width + 10,
    height: largest(places.map(({ y }) => y)) + box.height + 42,
    key: "Each box is a link, or with a broken edge a switch's buffer. Arrows follow the flows.",
  };
}

const node = { radius: 24, spacing: 215, margin: 60 };
const label = { width: 54, height: 28 };

/** Of some places beside the line, the one that is least covered by what is there already. */
function freestPlace(candidates, taken) {
  const overlap = (a, b) => Math.max(0, label.width + 4 - Math.abs(a.x - b.x)) *
    Math.max(0, label.height + 6 - Math.abs(a.y - b.y));
  const place = smallest(candidates, (one) => sum(taken.map((other) => overlap(one, other))));
  taken.push(place);
  return place;
}

/** The links between two nodes lie side by side, each to the right of its direction. */
function linkArrow(link, from, to, lane, taken) {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const at = (way, side = 5 + 9 * lane) => ({
    x: from.x + way * Math.cos(angle) - side * Math.sin(angle),
    y: from.y + way * Math.sin(angle) + side * Math.cos(angle),
  });
  const [start, end, tip] =
    [node.radius, length - node.radius - 10, length - node.radius].map((way) => at(way));
  const colour = colourOf(link);
  const line = [
    svgElement("path", {
      d: `M${start.x} ${start.y}L${end.x} ${end.y}`, stroke: colour,
      "stroke-width": 1.5 + 4.5 * Math.min(link.load || 0, 1),
    }),
    arrowHead(tip.x, tip.y, angle, 11, colour),
  ];
  if (link.load === 0) return { line: linkGroup(link, line) };
  const clearance = 9 * lane + 3 + label.width / 2 * Math.abs(Math.sin(angle)) +
    label.height / 2 * Math.abs(Math.cos(angle));
  const shares = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74];
  const { x, y } = freestPlace(shares.map((share) => at(share * length, clearance)), taken);
  const tag = linkGroup(link,
    svgElement("rect", {
      x: x - label.width / 2, y: y - label.height / 2, ...label, rx: 4, fill: "#fff",
      stroke: colour, "stroke-width": 1.5,
    }),
    text(x, y - 2, loadText(link), { "font-weight": "bold", "font-size": 11 }),
    text(x, y + 10, number(link.delay, 2), { "font-size": 10.5 }));
  return { line: linkGroup(link, line), tag };
}

function nodeDisc(name, { x, y }, isSwitch) {
  return svgElement("g", {}, svgElement("title", {}, name),
    svgElement("circle", {
      cx: x, cy: y, r: node.radius, fill: isSwitch ? ink : "#fff", stroke: ink, "stroke-width": 1.2,
    }),
    text(x, y + 4, shortened(name, 8), { fill: isSwitch ? "#fff" : ink, "font-size": 11 }));
}

function drawAsMap(links, switches) {
  const names = distinct(links.flatMap((link) => [link.from, link.to]));
  const endsOf = (link) => [names.indexOf(link.from), names.indexOf(link.to)];
  const spread = spreadOut(names.length, links.map(endsOf));
  const [left, top] = ["x", "y"].map((way) => smallest(spread.map((place) => place[way])));
  const places = spread.map(({ x, y }) => ({
    x: node.margin + (x - left) * node.spacing,
    y: node.margin + (y - top) * node.spacing,
  }));
  const taken = [...places];
  const arrows = groups(links, (link) => String(endsOf(link))).flatMap((same) =>
    same.map((link, lane) => linkArrow(link, ...endsOf(link).map((k) => places[k]), lane, taken)));
  return {
    shapes: [arrows.map(({ line }) => line), arrows.map(({ tag }) => tag),
      names.map((name, k) => nodeDisc(name, places[k], switches.has(name)))],
    width: largest(places.map(({ x }) => x)) + node.margin,
    height: largest(places.map(({ y }) => y)) + node.margin,
    key: "A label gives the load and the delay of the link beside it. Dark nodes are switches.",
  };
}

const legendWidth = 620;

function legend(x, y) {
  return [text(x, y + 9, "load:", { "text-anchor": "start" }), loadClasses.map((one, k) => [
    svgElement("rect", { x: x + 45 + 110 * k, y, width: 16, height: 9, rx: 2, fill: one.colour }),
    text(x + 66 + 110 * k, y + 9, one.label, { "text-anchor": "start" }),
  ])];
}

/** Gives the `svg`, and a `key` in words. */
export function drawNetwork(network) {
  const wires = network.links.filter((link) => !link.switch);
  const isMap = wires.every((link) => isGiven(link.from) && isGiven(link.to));
  const drawn = isMap
    ? drawAsMap(wires, new Set(network.links.map((link) => link.switch)))
    : drawInOrder(network);
  const width = Math.ceil(Math.max(drawn.width, legendWidth));
  const height = Math.ceil(drawn.height + 20);
  const svg = svgElement("svg", {
    width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "the network",
    "font-family": getComputedStyle(document.body).fontFamily, "font-size": 12,
    style: `min-width: ${Math.floor(0.56 * width)}px`,
  },
  svgElement("g", { transform: `translate(${(width - drawn.width) / 2} 0)` }, drawn.shapes),
  legend((width - legendWidth) / 2, drawn.height + 4));
  return { svg, key: drawn.key };
}
