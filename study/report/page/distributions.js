// The exact tails, on a logarithmic scale.

import { aside, firstFew, listed, section } from "./dom.js";
import { axis, figure, figureGrid, hoverText, logAxis, plain, shortened } from "./figure.js";
import { bounded, number, place } from "./format.js";
import { distinct, groups } from "./lists.js";
import { nthStyle } from "./palette.js";
import { pointId } from "./study.js";

const partsInAPlot = 7;

function tailTrace(tail, k) {
  const { colour, symbol, dash } = nthStyle(k);
  return {
    type: "scatter",
    mode: tail.at.length <= 40 ? "lines+markers" : "lines",
    name: plain(shortened(tail.of)),
    x: tail.at,
    y: tail.probability,
    cliponaxis: false,
    line: {
      color: colour, width: 2, dash: k === 0 ? "solid" : dash,
      // A rate that is a sum of peak rates has steps; a count is read only at whole numbers.
      shape: tail.measure === "input_rate_tail" ? "hv" : "linear",
    },
    marker: { color: colour, symbol, size: 5 },
    hovertext: tail.at.map((at, j) => hoverText(tail.of,
      `P(more than ${number(at, 7)}) = ${bounded(tail.probability[j], tail.error_bound[j])}`)),
  };
}

function tailPlot(tails) {
  const [{ variable, point = {} }] = tails;
  const kinds = listed(distinct(tails.map((tail) => tail.bound_kind))).join("");
  return {
    title: [`Tail of the ${variable}`, place(point)].filter(Boolean).join(", at "),
    traces: tails.map(tailTrace),
    layout: {
      xaxis: axis(variable, { rangemode: "tozero" }),
      yaxis: logAxis("probability of more", tails.flatMap((tail) => tail.probability)),
    },
    note: `A curve ends before its error bound (${kinds}) passes 1% of the probability.`,
  };
}

function tailFigure(tails) {
  const views = groups(tails, (tail) => pointId(tail.point)).flatMap((same) =>
    groups(same, (tail) => Math.floor(same.indexOf(tail) / partsInAPlot)).map((batch) => {
      const parts = batch.length < same.length && `${batch[0].of} to ${batch[batch.length - 1].of}`;
      return { batch, label: [place(batch[0].point || {}), parts].filter(Boolean).join(": ") };
    }));
  return figure("tail", [{ name: "show", labels: views.map((view) => view.label) }],
    (k) => tailPlot(views[k].batch));
}

function gaps(missing) {
  return groups(missing, (tail) => tail.note).slice(0, 4).map((same) => {
    const parts = distinct(same.map((tail) => tail.of));
    return aside("None for ", listed(firstFew(parts)), `: ${same[0].note}.`);
  });
}

export function distributionSection({ distributions = [] }) {
  if (distributions.length === 0) return null;
  const given = distributions.filter((tail) => tail.at.length > 0);
  const missing = distributions.filter((tail) => tail.at.length === 0);
  return section("distributions", "Exact distributions",
    figureGrid(groups(given, (tail) => tail.measure).map(tailFigure)),
    gaps(missing),
    missing.some((tail) => tail.missed_limit) &&
      aside("A run with --distributions FILE allows them more time."));
}
