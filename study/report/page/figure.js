// A plot with its caption, its menus and its button. Only this file calls the plotting library.

import { aside, bold, button, element, menu, saveSvg, svgElement } from "./dom.js";
import { counted } from "./format.js";
import { largest, smallest } from "./lists.js";
import { markOffScale } from "./off_scale.js";

/** The library reads tags and entities in every text, so each must pass through here. */
export function plain(text) {
  return text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
}

export const hoverText = (...lines) => lines.filter(Boolean).map(plain).join("<br>");

export function shortened(text, most = 28) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

export function axis(title, settings = {}) {
  return {
    title: { text: plain(shortened(title, 60)), standoff: 8 },
    type: "linear",
    automargin: true,
    gridcolor: "#e9edf2",
    zeroline: false,
    showline: true,
    linecolor: "#9aa4b2",
    ticks: "outside",
    tickcolor: "#9aa4b2",
    exponentformat: "power",
    ...settings,
  };
}

/** Names stand at 0, 1, 2, ..., so that none is taken for a number or a date. */
export function namedAxis(title, names, mostTicks = 30) {
  const stride = Math.ceil(names.length / mostTicks);
  const tickvals = names.map((_, k) => k).filter((k) => k % stride === 0);
  const ticktext = tickvals.map((k) => plain(shortened(names[k], 20)));
  return axis(title, { tickvals, ticktext, showgrid: false, range: [-0.5, names.length - 0.5] });
}

export function logAxis(title, values) {
  const decades = Math.log10(largest(values) / smallest(values));
  return axis(title, { type: "log", dtick: decades < 1.5 ? "D2" : Math.ceil(decades / 8) });
}

/** Logarithmic if the values are positive and far apart. */
export function fittingAxis(title, values) {
  const least = smallest(values);
  if (least > 0 && largest(values) > 200 * least) return logAxis(title, values);
  return axis(title, { rangemode: "tozero" });
}

const commonLayout = () => ({
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1c2430" },
  margin: { l: 56, r: 14, t: 14, b: 46 },
  showlegend: true,
  legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
  hovermode: "closest",
  hoverlabel: { bgcolor: "#ffffff", align: "left", font: { color: "#1c2430" } },
  // On a touch screen a drag must scroll the page.
  dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
});

/** SVG does not wrap text, so this breaks it into lines of at most so many letters. */
function wrapped(text, most) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const fits = lines.length > 0 && lines[lines.length - 1].length + word.length < most;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines;
}

/** The library's own export spoils a name such as "R&D;", so its layers are copied instead. */
function savePlot(plot, title, note) {
  const top = 34;
  const width = Math.max(plot.clientWidth, 24 + 8 * title.length);
  const bottom = plot.clientHeight + top;
  const lines = wrapped(note, (width - 24) / 6.5).map((line, k) => svgElement("text",
    { x: 12, y: bottom + 16 * (k + 1), "font-size": 11, "font-family": "sans-serif" }, line));
  const height = bottom + 16 * lines.length + 10;
  const layers = [...plot.querySelectorAll("svg.main-svg > :not(.draglayer, .hoverlayer)")];
  const heading = { x: 12, y: 22, "font-size": 14, "font-family": "sans-serif" };
  saveSvg(title, svgElement("svg", { width, height, viewBox: `0 0 ${width} ${height}` },
    svgElement("rect", { width, height, fill: "#fff" }),
    svgElement("text", heading, title), lines,
    svgElement("g", { transform: `translate(0 ${top})` }, layers.map((g) => g.cloneNode(true)))));
}

const painters = new WeakMap();

/** Draws every plot whose width is not the one that it was drawn for. */
export function paintAll() {
  for (const plot of document.querySelectorAll(".chart")) {
    if (!plot.layout || plot.layout.width !== plot.clientWidth) painters.get(plot)();
  }
}

/**
 * `build` returns the `title`, `traces`, `layout` and perhaps a `note` and a `held` key.
 * It gets the position chosen in each menu, and then the width in pixels.
 * A menu has a `name`, `labels` and perhaps the position `chosen` at first.
 */
export function figure(kind, menus, build) {
  const chosen = menus.map((one) => one.chosen || 0);
  const title = bold();
  const note = aside();
  const plot = element("div", { class: "chart" });
  let savedNote = "";
  const paint = () => {
    const built = build(...chosen, plot.clientWidth);
    title.replaceChildren(built.title, element("span", { class: "held" }, built.held));
    const size = { width: plot.clientWidth, height: plot.clientHeight };
    Plotly.newPlot(plot, built.traces.map((trace) => ({ hoverinfo: "text", ...trace })),
      { ...commonLayout(), ...built.layout, ...size }, { displayModeBar: false });
    const annotate = () => {
      const count = markOffScale(plot);
      const arrows = count > 0 &&
        `Arrows at the edge mark ${counted(count, "value")} off the scale.`;
      savedNote = [built.note, arrows].filter(Boolean).join(" ");
      note.textContent = savedNote + (arrows ? " Double-click to see all." : "");
    };
    annotate();
    // Zooming, and hiding a method, both draw the plot again.
    plot.on("plotly_afterplot", annotate);
  };
  painters.set(plot, paint);
  const controls = menus.map(({ name, labels }, k) => labels.length > 1 &&
    element("label", {}, `${name} `, menu(name, labels, chosen[k], (position) => {
      chosen[k] = position;
      paint();
    })));
  const save = button("Save SVG", () => savePlot(plot, title.textContent, savedNote));
  return element("figure", { "data-kind": kind },
    element("figcaption", {}, title, save), plot,
    element("div", { class: "controls" }, controls), note);
}

export const figureGrid = (...figures) => element("div", { class: "figures" }, figures);
