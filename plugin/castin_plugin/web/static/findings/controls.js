// The counts, the search and the filters above the list.
import { STATUS_WORDS, capitalised, counted, fill, h, sign } from "../dom.js";
import { current, on, onRest, table } from "../store.js";
import { filter, findingsOf, setFilter } from "./filter.js";

const KINDS = { bolt: "Bolts", lifting: "Lifting anchors", sandwich: "Sandwich anchors", unknown: "Unknown kind" };

const toggle = (name, value) => () => setFilter({ [name]: filter[name] === value ? "" : value });

const chips = Object.entries(STATUS_WORDS).map(([status, word]) => {
  const count = h("b", "–");
  const title = "Anchors, and elements with a finding of their own. Click to show only these.";
  const button = h("button.chip", { onclick: toggle("status", status), title, "data-status": status }, sign(status), count, word.toLowerCase());
  return { status, count, button };
});
const search = h("input", {
  type: "search",
  placeholder: "Search",
  "aria-label": "Search elements, anchors and checks",
  oninput: () => setFilter({ text: search.value }),
});
const narrow = h("select", {
  "aria-label": "Kind or check",
  onchange: () => setFilter({ kind: "", fault: "", ...JSON.parse(narrow.value) }),
});
const news = h("div.news");
const counting = h("div.counting.muted");

export const controls = h("div.controls", news, h("div.chips", chips.map(({ button }) => button)), counting, h("div.narrow", search, narrow));

let offered = "";

function showCounts() {
  const counts = {}, kinds = new Set([filter.kind]), faults = new Set([filter.fault]);
  let anchors = 0, elements = 0;
  for (const row of table("elements").values()) {
    anchors += row.anchors.length;
    elements += Boolean(row.own);
    for (const finding of findingsOf(row)) {
      counts[finding.status] = (counts[finding.status] ?? 0) + 1;
      kinds.add(finding.kind);
      for (const fault of finding.faults) faults.add(fault);
    }
  }
  for (const { status, count } of chips) count.textContent = current("summary") || table("elements").size ? (counts[status] ?? 0) : "–";
  const isPartial = !current("summary") && table("elements").size > 0;
  const split = elements > 0 && `${counted(anchors, "anchor")}, and ${counted(elements, "element")} with own findings`;
  fill(counting, isPartial ? "So far. The check goes on." : split);
  const [kindNames, faultNames] = [kinds, faults].map((names) => [...names].filter(Boolean).sort());
  if (offered === (offered = JSON.stringify([kindNames, faultNames]))) return;
  const option = (value, text) => h("option", { value: JSON.stringify(value) }, text);
  fill(
    narrow,
    option({}, "Everything"),
    h("optgroup", { label: "Kind" }, kindNames.map((kind) => option({ kind }, KINDS[kind] ?? capitalised(kind)))),
    h("optgroup", { label: "Does not pass" }, faultNames.map((fault) => option({ fault }, fault))),
  );
  showFilter();
}

function showNews() {
  const latest = current("news");
  if (!latest) return fill(news);
  const time = new Date(latest.time * 1000).toLocaleTimeString([], { hour: "2-digit", minute: "2-digit" });
  const button = (name) =>
    latest[name].length > 0 &&
    h(`button.tag.${name}`, { onclick: toggle("news", name), "aria-pressed": filter.news === name }, `${latest[name].length} ${name}`);
  const gone = latest.gone.length > 0 && h("span", { title: `${counted(latest.gone.length, "finding")} left the model, and so nothing is known about them` }, `${latest.gone.length} gone`);
  const said = [button("new"), button("fixed"), gone].filter(Boolean);
  const cause = latest.cause === "export" ? "Export" : "Inputs";
  fill(news, h("span", `${cause} of ${time}:`), said.length ? said : "nothing new, nothing fixed");
}

function showFilter() {
  for (const { status, button } of chips) button.setAttribute("aria-pressed", filter.status === status);
  search.value = filter.text;
  narrow.value = JSON.stringify(filter.kind ? { kind: filter.kind } : filter.fault ? { fault: filter.fault } : {});
  showNews();
}

onRest("revision", showCounts);
on("filter", showFilter);
