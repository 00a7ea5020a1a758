// The network, with each link's load and delay.

import { aside, bold, button, element, listed, longTable, saveSvg, section } from "./dom.js";
import { noValue, number, percent, place } from "./format.js";
import { distinct } from "./lists.js";
import { drawNetwork } from "./network_drawing.js";

const mostLinksDrawn = 400;

function drawing(network) {
  if (network.links.length > mostLinksDrawn) {
    return aside(`A network of more than ${mostLinksDrawn} links and buffers is not drawn.`);
  }
  const { svg, key } = drawNetwork(network);
  const title = ["Load and mean delay", place(network.point || {})].filter(Boolean).join(", at ");
  const methods = distinct(network.links.map((link) => link.method).filter(Boolean));
  return element("figure", { "data-kind": "network" },
    element("figcaption", {}, bold(title), button("Save SVG", () => saveSvg(title, svg))),
    element("div", { class: "drawing scroll" }, svg),
    aside(key, " Delays include the service, in the model's unit of time",
      methods.length > 0 && [", and are from ", listed(methods)], "."));
}

export function networkSection({ network, routes = [] }) {
  if (!network || network.links.length === 0) return null;
  const busiestFirst = [...network.links].sort((a, b) => b.load - a.load);
  return section("network", "The network", drawing(network),
    longTable("links and buffers", [
      { heading: "link", cell: (link) => link.name },
      { heading: "load", numeric: true, cell: (link) => percent(link.load) },
      { heading: "mean delay", numeric: true, cell: (link) => number(link.delay) },
      { heading: "from", cell: (link) => link.method || noValue },
    ], busiestFirst),
    routes.length > 0 && longTable("routes", [
      routes.some((one) => place(one.point || {})) &&
        { heading: "point", cell: (one) => place(one.point || {}) },
      { heading: "flow", cell: (one) => one.flow },
      { heading: "route found",
        cell: (one) => (one.route ? one.route.join(" → ") : "not admitted") },
      routes.some((one) => one.note) && { heading: "note", cell: (one) => one.note },
    ], routes));
}
