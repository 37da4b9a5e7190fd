// Placing anchors: what to search, the search's progress, and its layouts and reasons until they are accepted.
import { get, post } from "../api.js";
import { built, capitalised, fill, h, sign } from "../dom.js";
import { select } from "../selection.js";
import { current, on, set, table } from "../store.js";
import { change } from "./pending.js";

const MOST_ROWS = 500;

export const proposal = h("div.proposal", { hidden: true });
export const placeButton = h("button", { onclick: () => ((isAsking = true), show()) }, "Place anchors…");
const again = h("input", { type: "checkbox" }), few = h("input", { type: "checkbox" });
const rows = h("div.layouts"), text = h("div.about");
let isAsking = false;
// The element whose row was clicked. The camera goes there once its layout has come.
let clicked;

const close = (name) => h("button", { onclick: () => ((isAsking = false), show(), post("trial/reject")) }, name);
const top = (words, ...buttons) => h("div.top", h("div.words", words), buttons);

function question() {
  const element = current("selection")?.element, label = element && table("bodies").get(element)?.label;
  const search = (name, only, kind) => h(kind, { onclick: () => post("trial/propose", { only, again: again.checked, few: few.checked }) }, name);
  return [
    top("castin finds lifting and sandwich anchors for the elements that lack them, and shows them first."),
    h("div.options", h("label", again, " Lay out again where anchors fail"), h("label", few, " Use few products")),
    top("", label && search(`Only ${label}`, element, "button"), search("Search all elements", "", "button.primary"), close("Cancel")),
  ];
}

function layouts(found) {
  const row = ({ key, status, label, note }) =>
    h("button.layout", { value: key, title: note, onclick: () => ((clicked = key), select({ element: key })) }, status ? sign(status) : h("span.sign"), h("b", label), h("span.muted", note));
  fill(rows, found.rows.slice(0, MOST_ROWS).map(row), found.rows.length > MOST_ROWS && h("p.muted", "Click any other element in 3D."));
  const accept = h("button.try", { disabled: !found.rows.some(({ anchors }) => anchors), onclick: () => change("trial/accept") }, "Accept into the trial");
  return [top([h("b", "Proposed: "), built(found.tally)], accept, close("Drop")), h("div.columns", rows, text)];
}

function content(found) {
  if (!found) return isAsking && question();
  if (found.error) return top(capitalised(found.error), close("Close"));
  return found.rows ? layouts(found) : top([h("span.pulse.busy"), `${found.progress} …`], stop);
}
const stop = close("Stop");

function show() {
  const found = current("proposal");
  if (found) isAsking = false;
  proposal.hidden = !found && !isAsking;
  placeButton.disabled = !proposal.hidden;
  // Only the words change while it searches, or a click on Stop could be lost.
  if (found?.progress && proposal.contains(stop)) proposal.querySelector(".words").lastChild.data = `${found.progress} …`;
  else fill(proposal, content(found));
  preview();
}

async function preview() {
  const found = current("proposal"), element = current("selection")?.element ?? "";
  const shown = found?.rows && (await get("trial/layout", { element }));
  if (found !== current("proposal") || element !== (current("selection")?.element ?? "")) return;
  if (shown || current("preview")) set("preview", shown ? { ...shown, zoom: clicked === element } : null);
  clicked = undefined;
  fill(text, shown && built(shown.body));
  for (const row of rows.children) row.setAttribute("aria-current", row.value === element);
}

on("proposal", show);
on("selection", () => (isAsking ? show() : preview()));
