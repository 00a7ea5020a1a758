// Builds elements. A string always becomes text, never markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(Infinity)) {
    if (child !== null && child !== undefined && child !== false) node.append(child);
  }
  return node;
}

export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const bold = (...children) => element("b", {}, children);
export const code = (text) => element("code", {}, text);
export const aside = (...children) => element("p", { class: "aside" }, children);
export const small = (...children) => element("small", {}, children);

export function section(id, heading, ...children) {
  return element("section", { id }, element("h2", {}, heading), children);
}

/** "a, b and c", of strings or elements. */
export function listed(items) {
  return items.flatMap((item, k) => {
    if (k === 0) return [item];
    return [k + 1 === items.length ? " and " : ", ", item];
  });
}

/** A long list ends in "7 more". */
export function firstFew(names) {
  return names.length > 6 ? [...names.slice(0, 5), `${names.length - 5} more`] : names;
}

/** Each column has a `heading`, a function `cell` of an item, and may be `numeric`. */
export function table(columns, items) {
  const shown = columns.filter(Boolean);
  const cell = (tag, column, content) =>
    element(tag, column.numeric ? { class: "number" } : {}, content);
  const head = element("tr", {}, shown.map((column) => cell("th", column, column.heading)));
  const rows = items.map((item) =>
    element("tr", {}, shown.map((column) => cell("td", column, column.cell(item)))));
  return element("div", { class: "scroll" },
    element("table", {}, element("thead", {}, head), element("tbody", {}, rows)));
}

/** A long table is folded away, a longer one in a print too, and a huge one is cut. */
export function longTable(noun, columns, items) {
  const mostRows = 2000;
  if (items.length <= 24) return table(columns, items);
  return element("details", items.length <= 120 ? { class: "printed" } : {},
    element("summary", {}, `${items.length} ${noun}`),
    table(columns, items.slice(0, mostRows)),
    items.length > mostRows && aside(`The first ${mostRows}. The saved results have them all.`));
}

export function button(label, action) {
  const node = element("button", { type: "button" }, label);
  node.addEventListener("click", action);
  return node;
}

/** `onChange` gets the position of the label that was chosen. */
export function menu(name, labels, chosen, onChange) {
  const node = element("select", { "aria-label": name },
    labels.map((label) => element("option", {}, label)));
  node.selectedIndex = chosen;
  node.addEventListener("change", () => onChange(node.selectedIndex));
  return node;
}

export function saveFile(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
}

export function saveSvg(title, svg) {
  const name = title.replace(/[^\p{L}\p{N}_]+/gu, "-").slice(0, 80);
  // XML cannot hold most of these, and the rest would break or reorder a line.
  const controls = /[^\P{Cc}\n\t]|[\p{Zl}\p{Zp}\p{Bidi_Control}\p{Cs}\ufffe\uffff]/gu;
  const text = new XMLSerializer().serializeToString(svg).replace(controls, "\ufffd");
  saveFile(`${name}.svg`, "image/svg+xml", text);
}

const signs = { good: "✓", partly: "◐", bad: "✗" };

/** A judgement that does not rest on colour alone. */
export function mark(tone, ...words) {
  return element("span", { class: `mark ${tone}` }, signs[tone], words.length > 0 && " ", words);
}

/** The box at the top of a report. Each finding has a `tone` and `words`. */
export function answerBox(tone, headline, findings, ...rest) {
  const items = findings.map((finding) =>
    element("li", {}, finding.tone && mark(finding.tone), finding.words));
  return element("div", { class: `answer ${tone}` },
    element("h2", {}, headline), element("ul", {}, items), rest);
}
