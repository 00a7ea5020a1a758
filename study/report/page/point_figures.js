// A measure at a single point: the methods side by side, for each part.

import { figure, namedAxis } from "./figure.js";
import { along, errorPlot, valuePlot } from "./traces.js";

function arrangement(measure, methods) {
  if (measure.parts.length === 1) {
    const [one] = measure.cases;
    return {
      subject: `${measure.name} of ${one.of}`,
      xaxis: namedAxis("method", methods),
      slotsOf: (method) => [{ x: methods.indexOf(method), one }],
    };
  }
  const shift = (method) =>
    (methods.indexOf(method) - (methods.length - 1) / 2) * 0.6 / methods.length;
  return {
    subject: measure.name,
    xaxis: namedAxis("part", measure.cases.map((one) => one.of)),
    slotsOf: (method) => measure.cases.map((one, k) => ({ x: k + shift(method), one })),
  };
}

export function pointFigures(study, measure, limit) {
  const values = figure("values", [], () => {
    const { subject, xaxis, slotsOf } = arrangement(measure, measure.methods);
    return along(xaxis, subject, valuePlot(study, measure, slotsOf, false));
  });
  if (measure.scored.length === 0) return [values];
  const errors = figure("errors", [], () => {
    const { subject, xaxis, slotsOf } = arrangement(measure, measure.scored);
    return along(xaxis, `Error in ${subject}`, errorPlot(study, measure, slotsOf, false, limit));
  });
  for (const one of [values, errors]) one.classList.toggle("wide", measure.parts.length > 16);
  return [values, errors];
}
