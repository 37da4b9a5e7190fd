// The elements, worst first, each opening to its findings. Only the rows in sight exist, however many there are.
import { fill, h, sign } from "../dom.js";
import { select } from "../selection.js";
import { current, on, onRest } from "../store.js";
import { byUrgency, clearFilter, isFiltered, matching, newsOf } from "./filter.js";

const HEIGHTS = { element: 44, finding: 28 };
const MARGIN = 200;
// So few elements are all open.
const FEW = 3;
const names = new Intl.Collator(undefined, { numeric: true });

const content = h("div.rows");
const note = h("div.nothing.muted");
export const list = h("div.list", { tabIndex: 0, role: "tree", "aria-label": "Findings", onscroll: draw, onkeydown }, content, note);

// By element: whether the user has opened or closed it.
const unfolded = new Map();
let lines = [];
let drawn = new Map();

const isChosen = ({ key, finding }, chosen = current("selection")) =>
  chosen?.element === key && (finding ? (finding.id ? finding.id === chosen.anchor : !chosen.anchor && chosen.check) : !chosen.anchor && !chosen.check);

function choose({ key, finding }) {
  select({ element: key, anchor: finding?.id ?? "", check: finding?.check ?? null }, { zoom: true });
}

function layOut() {
  // From the last order, in which nearly all stay, as comparing names is slow.
  const last = new Map(lines.map(({ key }, place) => [key, place]));
  const shown = [...matching()].sort((a, b) => (last.get(a.key) ?? -1) - (last.get(b.key) ?? -1));
  shown.sort((a, b) => byUrgency(a.row, b.row) || names.compare(a.row.label, b.row.label) || (a.key < b.key ? -1 : 1));
  let top = 0;
  lines = [];
  for (const { key, row, findings } of shown) {
    const open = unfolded.get(key) ?? shown.length <= FEW;
    lines.push({ key, row, findings, open, top, height: HEIGHTS.element });
    top += HEIGHTS.element;
    for (const finding of open ? [...findings].sort(byUrgency) : []) {
      lines.push({ key, row, finding, top, height: HEIGHTS.finding });
      top += HEIGHTS.finding;
    }
  }
  content.style.height = `${top}px`;
  drawn = new Map();
  fill(content);
  fill(note, !lines.length && whyEmpty());
  draw();
}

function whyEmpty() {
  if (!current("summary")) return document.body.dataset.state === "busy" ? "The verdicts will appear here." : "Nothing has been checked.";
  if (!isFiltered()) return "No anchor was found, so nothing was checked.";
  return ["Nothing matches. ", h("button.link", { onclick: clearFilter }, "Show everything")];
}

const tag = (name) => name && h(`span.tag.${name}`, name);

function elementRow(line) {
  const { key, row, findings, open } = line;
  const fold = (event) => {
    event.stopPropagation();
    unfolded.set(key, !open);
    layOut();
  };
  const told = [newsOf(key, ""), ...findings.map(({ id }) => newsOf(key, id))];
  return h(
    "div.row.element",
    { "aria-expanded": open },
    h("button.fold", { onclick: fold, tabIndex: -1, "aria-label": open ? "Close" : "Open" }),
    sign(row.status),
    h("div.names", h("div.label", row.label), h("div.note", row.note)),
    tag(["new", "fixed"].find((name) => told.includes(name))),
    h("span.ratio", row.ratio),
  );
}

const findingRow = ({ key, finding }) =>
  h(
    `div.row.${finding.id ? "anchor" : "own"}`,
    sign(finding.status),
    h("span.label", finding.label),
    h("span.note", finding.note),
    tag(newsOf(key, finding.id)),
    h("span.ratio", finding.ratio),
  );

function rowOf(line) {
  const node = line.finding ? findingRow(line) : elementRow(line);
  Object.assign(node.style, { top: `${line.top}px`, height: `${line.height}px` });
  Object.assign(node.dataset, { element: line.key, anchor: line.finding?.id ?? "", status: (line.finding ?? line.row).status });
  Object.assign(node, { role: "treeitem", title: (line.finding ?? line.row).label, onclick: () => choose(line) });
  return node;
}

function draw() {
  const from = list.scrollTop - MARGIN, to = list.scrollTop + list.clientHeight + MARGIN;
  const inSight = lines.filter(({ top }) => top >= from && top <= to);
  const nodes = new Map(inSight.map((line) => [line, drawn.get(line) ?? rowOf(line)]));
  for (const [line, node] of nodes) node.setAttribute("aria-selected", Boolean(isChosen(line)));
  if (nodes.size !== drawn.size || inSight.some((line) => !drawn.has(line))) fill(content, [...nodes.values()]);
  drawn = nodes;
}

function chosenIndex() {
  const index = lines.findIndex((line) => isChosen(line));
  return index >= 0 ? index : lines.findIndex(({ key }) => key === current("selection")?.element);
}

function reveal() {
  const line = lines[chosenIndex()];
  if (!line) return;
  if (line.top < list.scrollTop || line.top + line.height > list.scrollTop + list.clientHeight) {
    list.scrollTop = line.top - list.clientHeight / 3;
  }
  draw();
}

function onkeydown(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const line = lines[chosenIndex() + step];
  if (line) choose(line);
}

let openedForSelection = null;

on("selection", (chosen) => {
  if (chosen && chosen.element !== openedForSelection) {
    unfolded.set(chosen.element, true);
    openedForSelection = chosen.element;
    layOut();
  } else if (chosen?.anchor && unfolded.get(chosen.element) === false) {
    unfolded.set(chosen.element, true);
    layOut();
  }
  draw();
  reveal();
});
on("filter", () => {
  layOut();
  reveal();
});
onRest("revision", layOut);
on("state", () => lines.length || layOut());
new ResizeObserver(draw).observe(list);
