// Which findings are shown, in the list and as markers. A finding is an anchor, or an element's own fault.
import { on, set, table } from "../store.js";

export const filter = { text: "", status: "", kind: "", fault: "", news: "" };

export const findingsOf = (row) => (row.own ? [row.own, ...row.anchors] : row.anchors);

export const byUrgency = (a, b) => a.urgency[0] - b.urgency[0] || a.urgency[1] - b.urgency[1];

export const isFiltered = () => Object.values(filter).some(Boolean);

let news = new Map();

/** "new", "fixed" or undefined. */
export const newsOf = (key, id) => news.get(id || key);

export function setFilter(changes) {
  Object.assign(filter, changes);
  set("filter", filter);
}

export const clearFilter = () => setFilter({ text: "", status: "", kind: "", fault: "", news: "" });

on("news", (latest) => {
  const tagged = (name) => (latest?.[name] ?? []).map(([key, id]) => [id || key, name]);
  news = new Map([...tagged("fixed"), ...tagged("new")]);
  setFilter({ news: latest?.[filter.news]?.length ? filter.news : "" });
});

const texts = new WeakMap();

function textOf(row, finding) {
  if (!texts.has(finding)) {
    const words = [row.label, finding.label, finding.name, finding.kind, finding.note, ...finding.faults];
    texts.set(finding, words.join(" ").toLowerCase());
  }
  return texts.get(finding);
}

// A short word would be found in a GlobalId by chance.
const isId = (word, id) => word.length >= 8 && id.toLowerCase().startsWith(word);

let kept = null;
for (const topic of ["elements", "filter"]) on(topic, () => (kept = null));

/** [{ key, row, findings }] of the elements with a finding that the filter lets through, in no order. */
export function matching() {
  if (kept) return kept;
  const words = filter.text.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (key, row, finding) =>
    (!filter.status || finding.status === filter.status) &&
    (!filter.kind || finding.kind === filter.kind) &&
    (!filter.fault || finding.faults.includes(filter.fault)) &&
    (!filter.news || newsOf(key, finding.id) === filter.news) &&
    words.every((word) => textOf(row, finding).includes(word) || isId(word, key) || isId(word, finding.id));
  kept = [];
  for (const [key, row] of table("elements")) {
    const findings = findingsOf(row).filter((finding) => matches(key, row, finding));
    // An element whose own fault is fixed has no finding for it.
    const isNews = filter.news && newsOf(key, "") === filter.news;
    if (findings.length || isNews || !isFiltered()) kept.push({ key, row, findings });
  }
  return kept;
}
