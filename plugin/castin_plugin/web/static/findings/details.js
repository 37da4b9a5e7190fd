// The right column: the verdict, fixes and calculations of what is selected, or else the model's summary.
import { get } from "../api.js";
import { STATUS_WORDS, built, byId, capitalised, fill, h, sign } from "../dom.js";
import { select } from "../selection.js";
import { detailSections, fixActions } from "../slots.js";
import { current, on, set, table } from "../store.js";

const pane = byId("details");
// By title: whether the user has opened or closed a section.
const unfolded = new Map();

const verdict = (status, ratio) => h(`div.verdict.${status}`, sign(status), STATUS_WORDS[status], ratio && h("span.ratio", ratio));

function section({ title, body, folded }) {
  const node = h("details.section", { open: unfolded.get(title) ?? !folded }, h("summary", title), built(body));
  node.firstChild.onclick = () => unfolded.set(title, !node.open);
  return node;
}

function heading(badge, title, ...below) {
  const close = h("button.close", { onclick: () => select(null), "aria-label": "Back to the whole model", title: "Back to the whole model (Esc)" }, "×");
  return h("div.heading", badge, current("selection") && close, h("h2", title), h("div.muted", below));
}

function fix(suggestion, chosen) {
  const actions = fixActions.map((action) => action(suggestion, chosen)).filter(Boolean);
  const settings = suggestion.settings && h("pre", suggestion.settings.trim());
  return h("div.card.fix", h("p", capitalised(suggestion.text)), settings, actions.length > 0 && h("div.actions", actions));
}

function checkRows(details, chosen) {
  const isSame = (a, b) => a[0] === b?.[0] && a[1] === b[1];
  const opened = details.checks.find((check) => check.open);
  return details.checks.map((check) => {
    const summary = h("summary", sign(check.status), h("span.label", check.title), h("span.ratio", check.ratio));
    // Several checks can share an id and a load case, as for each kind of unknown part.
    const node = h("details.check", { open: isSame(check.key, opened?.key) }, summary, h("div.calculation", built(check.body)));
    summary.onclick = () => node.open || select({ ...chosen, check: check.key });
    return node;
  });
}

function ofSelection(details, chosen) {
  const owner = h("button.link", { onclick: () => select({ element: details.element }, { zoom: true }) }, details.elementLabel);
  const below = details.anchor ? ["in ", owner, details.note && `, ${details.note}`] : details.note;
  return [
    heading(verdict(details.status, details.ratio), details.title, below),
    details.message && h("p", capitalised(details.message)),
    detailSections.map((extra) => extra(details, chosen)),
    details.fixes.map((suggestion) => fix(suggestion, chosen)),
    details.checks.length > 0 && h("h3", details.anchor ? "Checks" : "The element's own checks"),
    checkRows(details, chosen),
    details.sections.map(section),
  ];
}

function ofPlainElement(chosen) {
  const why = current("summary") ? "castin found no anchor in it, so nothing was checked." : "It has not been checked yet.";
  return [heading(null, table("bodies").get(chosen.element)?.label ?? ""), h("p", why)];
}

function ofModel(summary) {
  if (!summary) return h("p.nothing.muted", "The model's verdict will appear here.");
  return [heading(verdict(summary.status), summary.model), h("p.tally", built(summary.tally)), h("p.muted", summary.hint), summary.sections.map(section)];
}

let shownFor;

function show() {
  const chosen = current("selection"), details = current("details"), top = pane.scrollTop;
  fill(pane, !chosen ? ofModel(current("summary")) : details ? ofSelection(details, chosen) : ofPlainElement(chosen));
  const subject = JSON.stringify([chosen?.element, chosen?.anchor]);
  pane.scrollTop = subject === shownFor ? top : 0;
  if (subject === shownFor && chosen?.check && chosen.check !== show.check) pane.querySelector(".check[open] summary")?.scrollIntoView({ block: "nearest" });
  shownFor = subject;
  show.check = chosen?.check;
}

let isLoading = false, isBehind = false;

/** One request at a time, and always one after the last change. */
async function load() {
  isBehind = true;
  if (isLoading) return;
  isLoading = true;
  try {
    while (isBehind) {
      isBehind = false;
      const chosen = current("selection"), [check = "", loadCase = ""] = chosen?.check ?? [];
      const details = chosen && (await get("choice", { element: chosen.element, anchor: chosen.anchor, check, case: loadCase }));
      if (chosen === current("selection")) settle(chosen, details);
    }
  } finally {
    isLoading = false;
  }
}

/** After an export the anchor may be in another element, or gone, and so may its element. */
function settle(chosen, details) {
  const bodies = table("bodies").get(chosen?.element)?.bodies;
  if (chosen && !details && !bodies) return select(null);
  const isLost = details && chosen.anchor && !details.anchor && !bodies?.some(([id]) => id === chosen.anchor);
  if (isLost || (details && details.element !== chosen.element)) {
    return select({ ...chosen, element: details.element, anchor: details.anchor }, chosen);
  }
  set("details", details);
  show();
}

show();
on("selection", load);
on("revision", () => current("selection") && load());
on("summary", () => current("selection") || show());
