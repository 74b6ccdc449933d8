// Building blocks. Text always enters the page as text nodes, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function format(value, digits = 4) {
  if (typeof value === "string") return value;
  if (!Number.isFinite(value)) return "–";
  if (value !== 0 && Math.abs(value) < 1e-3) return Number(value.toPrecision(digits)).toExponential();
  return Number.isInteger(value) ? value.toLocaleString("en") : String(Number(value.toPrecision(digits)));
}

function table(header, rows) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, format(cell))));
  return html("div", { class: "scroll" },
    html("table", {}, row("th", header), rows.map((cells) => row("td", cells))));
}

function section(title, items, ...after) {
  const shown = items.filter((item) => item !== null);
  return shown.length ? html("section", {}, html("h2", {}, title), html("div", { class: "grid" }, shown), after) : null;
}

function extent(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (value === null || Number.isNaN(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return [low, high];
}

// Each reference is { paper, settings }.
function papers(references) {
  const merged = new Map();
  for (const { paper, settings } of references) merged.set(paper, new Set([...(merged.get(paper) ?? []), ...settings]));
  return merged.size ? html("section", {}, html("h2", {}, "Papers behind the methods"), html("ul", {}, [...merged.keys()].sort((a, b) => a.localeCompare(b, "en"))
    .map((paper) => html("li", {}, `${paper}. `, html("span", { class: "muted" }, [...merged.get(paper)].join("; ")))))) : null;
}
