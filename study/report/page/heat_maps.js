// Each method's error over two keys: cells for a grid, and coloured points for a sample.

import { figure, namedAxis } from "./figure.js";
import { number, percent, setting, signedPercent } from "./format.js";
import { largest } from "./lists.js";
import { divergingScale } from "./palette.js";
import { errorFactor } from "./ratios.js";
import { worstCases } from "./study.js";
import { keyAxis, keyPosition } from "./sweep_figures.js";
import { describeRow } from "./traces.js";

/** The colours are strongest at this multiple of the error accepted, as a ratio either way. */
const colourRange = 5;
const colorbar = { thickness: 12, outlinewidth: 0 };

function cellLabel(x, y, text, isDark) {
  const font = { size: 10, color: isDark ? "#ffffff" : "#1c2430" };
  return { x, y, text, font, showarrow: false };
}

/** A cell has a `point`, a `z`, a `hover` text, a `label`, and may be dark. */
function gridOf([across, up], cells, colouring, width) {
  const blank = () => up.values.map(() => across.values.map(() => null));
  const [z, hovertext] = [blank(), blank()];
  const annotations = [];
  for (const cell of cells) {
    const [column, row] = [across.rankAt(cell.point), up.rankAt(cell.point)];
    z[row][column] = cell.z;
    hovertext[row][column] = cell.hover;
    annotations.push(cellLabel(column, row, cell.label, cell.isDark));
  }
  const cellAxis = ({ name, values, isNumeric }) => (isNumeric
    ? namedAxis(name, values.map((value) => number(value)), 10)
    : namedAxis(name, values.map(setting)));
  const { least, most, ...scale } = colouring;
  const hasRoom = 130 + 44 * across.values.length <= width && up.values.length <= 14;
  return {
    traces: [{
      type: "heatmap", z, hovertext, zmin: least, zmax: most, xgap: 1, ygap: 1, hoverongaps: false,
      ...scale,
    }],
    layout: {
      xaxis: cellAxis(across),
      yaxis: cellAxis(up),
      annotations: hasRoom ? annotations : [],
      plot_bgcolor: "#c9ced6",
      showlegend: false,
    },
  };
}

function scatterOf([across, up], cells, { least, most, ...scale }) {
  const marker = {
    color: cells.map((cell) => cell.z), cmin: least, cmax: most, size: 9,
    line: { width: 0.6, color: "#5a6575" }, ...scale,
  };
  return {
    traces: [{
      type: "scatter",
      mode: "markers",
      x: cells.map((cell) => keyPosition(across, cell.point)),
      y: cells.map((cell) => keyPosition(up, cell.point)),
      hovertext: cells.map((cell) => cell.hover),
      marker,
    }],
    layout: { xaxis: keyAxis(across), yaxis: keyAxis(up), showlegend: false },
  };
}

function mapOf(study, cells, colouring, note, width) {
  if (study.isSampled) return { ...scatterOf(study.keys, cells, colouring), note };
  const [across, up] = study.keys;
  const hasGaps = cells.length < across.values.length * up.values.length;
  return {
    ...gridOf(study.keys, cells, colouring, width),
    note: note + (hasGaps ? " Grey cells have no value." : ""),
  };
}

/** Short enough for a cell. */
function errorLabel(row) {
  const [error, size] = [row.relative_error, errorFactor(row)];
  if (Math.abs(error) < 0.0005) return "≈0";
  if (size >= 10 && size < Infinity) {
    return `${size < 1000 ? number(row.ratio, 2) : row.ratio.toExponential(0).replace("+", "")}×`;
  }
  return signedPercent(Number(error.toFixed(Math.abs(error) < 0.1 ? 3 : 2)));
}

function errorMap(study, measure, method, limit, width) {
  const strongest = 1 + colourRange * limit;
  const most = Math.log10(strongest);
  const cells = worstCases(measure.cases, method).map((one) => {
    const row = one.rows.get(method);
    const size = Math.abs(row.relative_error);
    const label = errorLabel(row);
    return {
      point: one.point,
      z: row.ratio > 0 ? Math.log10(row.ratio) : -most,
      hover: describeRow(one, row),
      label: size <= limit ? `<b>${label}</b>` : label,
      isDark: Math.log10(errorFactor(row)) > 0.8 * most,
    };
  });
  const tickvals = [-1, -0.5, 0, 0.5, 1].map((share) => share * most);
  const ticktext = tickvals.map((decades) => `${number(10 ** decades, limit < 0.01 ? 4 : 3)}×`);
  const colouring = {
    least: -most, most, colorscale: divergingScale, colorbar: { ...colorbar, tickvals, ticktext },
  };
  const part = measure.parts.length > 1 ? ", worst part" : "";
  const note = `Red is too high and blue too low; the palest are within ${percent(limit)}.`;
  const title = `Error of ${method} in ${measure.name}${part}`;
  return { title, ...mapOf(study, cells, colouring, note, width) };
}

function valueMap(study, measure, part, width) {
  const cases = measure.cases.filter((one) => one.of === part && one.baseline);
  const most = largest(cases.map((one) => one.baseline.value));
  const cells = cases.map((one) => ({
    point: one.point,
    z: one.baseline.value,
    hover: describeRow(one, one.baseline),
    label: number(one.baseline.value, 2),
    isDark: one.baseline.value > 0.6 * most,
  }));
  const colouring = {
    least: 0, most, colorscale: [[0, "#f3f8fc"], [1, "#08519c"]],
    colorbar: { ...colorbar, exponentformat: "power" },
  };
  const title = `${measure.name} of ${part}, by the baseline`;
  return { title, ...mapOf(study, cells, colouring, "", width) };
}

export function heatMaps(study, measure, limit) {
  if (study.keys.length !== 2) return [];
  const maps = measure.scored.map((method) =>
    figure("error-map", [], (width) => errorMap(study, measure, method, limit, width)));
  if (!measure.cases.some((one) => one.baseline)) return maps;
  return [figure("value-map", [{ name: "part", labels: measure.parts }],
    (p, width) => valueMap(study, measure, measure.parts[p], width)), ...maps];
}
