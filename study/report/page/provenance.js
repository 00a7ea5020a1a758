// All that is needed to repeat the run: command, version, model file and the solver's summary.

import { aside, button, element, longTable, saveFile, section, small } from "./dom.js";
import { commandLine, counted, duration, number, whole } from "./format.js";
import { groups, largest, smallest, sum } from "./lists.js";

const heading = (...words) => element("h3", {}, words);

export const baseName = (path) => path.split("/").pop();

function modelFile(title, name, text) {
  const save = button("Save", () => saveFile(baseName(name), "text/plain", text));
  return [heading(`${title} ${name === "-" ? "from standard input" : name} `, save),
    element("pre", { class: "model" }, text)];
}

function span(solves, field) {
  const counts = solves.map((solve) => solve[field] || 0);
  const [least, most] = [smallest(counts), largest(counts)];
  return least === most ? whole(most) : `${whole(least)} to ${whole(most)}`;
}

/** The solves of a sweep that went alike share a line. */
function solveTable(solves) {
  const alike = groups(solves,
    (one) => JSON.stringify([one.method, one.of, one.solver, one.outcome]));
  const remark = ([{ message, choice }, ...others]) =>
    message || (others.every((one) => one.choice === choice) ? choice : null);
  return longTable("kinds of solve", [
    { heading: "method", cell: ([first]) => first.method },
    { heading: "part", cell: ([first]) => first.of },
    { heading: "solver", cell: (same) => [same[0].solver, " ", small(remark(same))] },
    { heading: "outcome", cell: ([first]) => first.outcome.replace(/_/g, " ") },
    alike.length < solves.length &&
      { heading: "solves", numeric: true, cell: (same) => whole(same.length) },
    { heading: "states", numeric: true, cell: (same) => span(same, "states") },
    { heading: "steps", numeric: true, cell: (same) => span(same, "iterations") },
    { heading: "time", numeric: true,
      cell: (same) => duration(sum(same.map((one) => one.seconds || 0))) },
  ], alike);
}

export function provenanceSection(saved) {
  const { run, against, solves = [], tolerance } = saved;
  const save = button("Save the results as JSON",
    () => saveFile("results.json", "application/json", JSON.stringify(saved)));
  return section("run", "How to repeat this run",
    run
      ? element("pre", { id: "command" }, commandLine(run.command))
      : aside("These results were saved without their command, version and model file."),
    aside(run && run.version && `sojourn ${run.version}. `,
      tolerance && `Exact values were asked to a relative tolerance of ${number(tolerance)}. `,
      `${counted(saved.results.length, "row")} of results. `, save),
    run && run.model_text && modelFile("The model file", run.model_file || "-", run.model_text),
    against && modelFile("The old model file", against.model_file, against.model_text),
    solves.length > 0 && [heading("The solver's summary"), solveTable(solves)]);
}
