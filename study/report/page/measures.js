// A section for each measure: the methods' figures, the plots and the values.

import { aside, element, listed, longTable, section, small } from "./dom.js";
import { figureGrid } from "./figure.js";
import { bounded, errorWords, noValue } from "./format.js";
import { isRequested } from "./headline.js";
import { heatMaps } from "./heat_maps.js";
import { isTrivial } from "./judge.js";
import { distinct, groups, isGiven } from "./lists.js";
import { methodLabel } from "./palette.js";
import { pointFigures } from "./point_figures.js";
import { isScored } from "./study.js";
import { sweepFigures } from "./sweep_figures.js";
import { scorecard } from "./verdict.js";

const meanings = new Map(Object.entries({
  arrival_lag1: "correlation of successive times between arrivals",
  arrival_rate: "mean rate of arrivals",
  arrival_scv: "variability of the times between arrivals",
  bandwidth: "service rate that meets the delay target",
  be_delay: "mean delay of a best-effort packet",
  be_number: "mean best-effort packets on a link",
  be_waiting: "mean best-effort packets waiting",
  capacity: "least capacity that meets the loss target",
  cycle_mean: "mean time of a polling cycle",
  delay_mean: "mean delay, service included",
  delay_percentile: "delay that the given share of packets stay within",
  delay_variance: "variance of the delay",
  departure_scv: "variability of the times between departures",
  distribution: "total probability, with a bound on the sum of all errors",
  loss_fraction: "share of the traffic that is lost",
  max_burst: "largest mean batch that meets the delay target",
  nrt_blocking: "share of transfers refused",
  nrt_delay: "mean duration of a transfer",
  nrt_number: "mean transfers in progress",
  number_mean: "mean packets waiting or in service",
  overflow_probability: "share of the traffic that meets a full buffer",
  qos_blocking: "share of calls refused",
  qos_occupancy: "mean units held by a flow's calls",
  rt_blocking: "share of calls refused",
  utilization: "share of the time in service",
  wait_mean: "mean wait before service",
}));

/** Whether a plot of it at a single point would show no more than a table does. */
const isPlain = (measure) =>
  isTrivial(measure) || measure.methods.length * measure.parts.length <= 1;

function valueCell(row) {
  if (!row || !isGiven(row.value)) return noValue;
  return [
    bounded(row.value, row.error_bound),
    row.missed_limit && " !",
    isScored(row) && [" ", small(`(${errorWords(row)})`)],
  ];
}

function valueTable(study, measures) {
  const methods = study.methods.filter((method) =>
    measures.some((measure) => measure.methods.includes(method)));
  const nameCell = (one) => measures.some(({ cases }) => cases[0] === one) &&
    [one.measure, " ", small(meanings.get(one.measure))];
  return longTable("rows of values", [
    measures.some(isPlain) && { heading: "measure", cell: nameCell },
    { heading: "part", cell: (one) => one.of },
    ...methods.map((method) => ({
      heading: methodLabel(study, method),
      numeric: true,
      cell: (one) => valueCell(one.rows.get(method)),
    })),
  ], measures.flatMap((measure) => measure.cases));
}

/** Why methods gave no value, and what they note about their values. Missed limits are on top. */
function reasons(measures) {
  const rows = measures.flatMap((measure) => measure.cases)
    .flatMap((one) => [...one.rows.values()]);
  const noted = rows.filter((row) => row.note && !row.missed_limit)
    .sort((a, b) => isGiven(a.value) - isGiven(b.value));
  const lines = groups(noted, (row) => JSON.stringify([isGiven(row.value), row.note])).map((same) =>
    [isGiven(same[0].value) ? "Note on " : "No value from ",
      listed(distinct(same.map((row) => row.method))), `: ${same[0].note}.`]);
  const most = 4;
  return [lines.slice(0, most).map((line) => aside(line)),
    lines.length > most && aside(`The saved results have ${lines.length - most} more such notes.`)];
}

function measureSection(study, measure, verdict, limit) {
  const best = verdict && !isTrivial(measure) ? verdict.best : undefined;
  const plotted = best ? measure : { ...measure, scored: [] };
  const figures = study.keys.length === 0
    ? pointFigures(study, plotted, limit)
    : [sweepFigures(study, plotted, best, limit), heatMaps(study, plotted, limit)];
  const heading = [measure.name, " ", small(meanings.get(measure.name))];
  const node = section(`measure-${study.measures.indexOf(measure)}`, heading,
    measure.methods.length > 0 && figureGrid(figures),
    best && scorecard(study, verdict, limit),
    study.keys.length === 0 && valueTable(study, [measure]),
    reasons([measure]));
  node.dataset.measure = measure.name;
  return node;
}

/** The measures that were asked for come first, and then those in which the methods differ. */
export function measureSections(study, verdicts, limit) {
  const tabled = study.keys.length === 0 ? study.measures.filter(isPlain) : [];
  const rank = (measure) => (measure.scored.length === 0 || isTrivial(measure) ? 1 : 0);
  const plotted = study.measures.filter((measure) => !tabled.includes(measure))
    .sort((a, b) => isRequested(b) - isRequested(a) || rank(a) - rank(b));
  return element("div", {},
    plotted.map((measure) =>
      measureSection(study, measure, verdicts.find((one) => one.measure === measure), limit)),
    tabled.length > 0 && section("values", plotted.length > 0 ? "Other measures" : "Values",
      valueTable(study, tabled), reasons(tabled)));
}
