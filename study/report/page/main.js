// Puts the report together from the results that the page holds.

import { changeBox, changeSection } from "./changes.js";
import { costSection } from "./cost.js";
import { distributionSection } from "./distributions.js";
import { answerBox, aside, element, listed } from "./dom.js";
import { paintAll } from "./figure.js";
import { counted } from "./format.js";
import { judge } from "./judge.js";
import { measureSections } from "./measures.js";
import { networkSection } from "./network.js";
import { notices } from "./notices.js";
import { baseName, provenanceSection } from "./provenance.js";
import { sizingBox, sizingSection } from "./sizing.js";
import { arrange, isBaseline } from "./study.js";
import { defaultLimit, verdictBox } from "./verdict.js";

const saved = JSON.parse(document.getElementById("results").textContent);
const study = arrange(saved);

function header() {
  const file = saved.run && saved.run.model_file;
  const title = file && file !== "-" ? baseName(file) : saved.model;
  document.title = `${title}: sojourn report`;
  const kind = study.isSampled ? "random point" : "point";
  const scope = study.keys.length > 0 && `${counted(study.points.length, kind)} over ` +
    listed(study.keys.map((key) => key.name)).join("");
  const facts = [`Model: ${saved.model}`, scope, counted(study.methods.length, "method")];
  return element("header", {}, element("h1", {}, title), aside(facts.filter(Boolean).join(" · ")));
}

function nothingScored() {
  const methods = study.methods.filter((method) =>
    study.measures.some((measure) => measure.methods.includes(method)));
  if (methods.length === 0) return answerBox("bad", "No value was obtained", []);
  const reason = methods.every(isBaseline)
    ? "Each has its error bound. There is no approximate value to judge."
    : "No approximation could be held against a baseline, so their errors are not known.";
  return answerBox("", `Values by ${listed(methods).join("")}`, [], aside(reason));
}

function show(limit) {
  const verdicts = judge(study, limit);
  const parts = [
    header(),
    saved.sizing && sizingBox(study),
    saved.against && changeBox(study),
    verdicts.length > 0 && !saved.sizing && verdictBox(study, verdicts, limit, show),
    verdicts.length === 0 && !saved.sizing && !saved.against && nothingScored(),
    notices(saved),
    saved.sizing && sizingSection(study),
    saved.against && changeSection(study),
    !(saved.sizing && study.keys.length === 0) && measureSections(study, verdicts, limit),
    costSection(study, limit),
    distributionSection(saved),
    networkSection(saved),
    provenanceSection(saved),
    element("footer", {}, "Made by sojourn. Plots by plotly.js, © Plotly, Inc., MIT licence."),
  ];
  document.getElementById("report").replaceChildren(...parts.filter(Boolean));
  paintAll();
}

function setPrinting(isPrinting) {
  document.documentElement.classList.toggle("printing", isPrinting);
  for (const table of document.querySelectorAll("details.printed")) table.open = isPrinting;
  paintAll();
}

show(defaultLimit);
addEventListener("resize", paintAll);
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
