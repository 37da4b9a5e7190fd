// Says across the whole page that what it shows is a trial, and what has been tried.
import { byId, capitalised, counted, fill, h } from "../dom.js";
import { current, on } from "../store.js";
import { download } from "./downloads.js";
import { change } from "./pending.js";

// More are only in the download.
const MOST_LISTED = 200;

const undo = h("button", { onclick: () => change("trial/undo") }, "Undo");
const discard = h("button", { onclick: () => change("trial/undo", { all: true }) });
const toggle = h("button", { onclick: () => ((list.hidden = !list.hidden), show()) });
const words = h("span.words");
// The banner covers the header's own word on this.
const activity = h("span");
const list = h("div.trial-list", { hidden: true });
const banner = h("div.banner.trial", { hidden: true, role: "status" }, words, activity, toggle, undo, discard, list);
byId("banners").append(banner);

function listed({ changes, settings }) {
  const lines = changes.slice(0, MOST_LISTED).map(([element, own]) => [h("h3", element), h("ul", own.map((line) => h("li", line)))]);
  return [
    h("button.link", { onclick: () => download("trial/moves") }, "Download this list"),
    !changes.length && !settings && h("p", "Every anchor is back where it was."),
    lines,
    changes.length > MOST_LISTED && h("p", `The download has ${changes.length - MOST_LISTED} more elements.`),
    settings && [h("h3", "In the project file"), h("pre", settings)],
  ];
}

function show() {
  const trial = current("trial"), isOn = trial.steps > 0;
  document.body.dataset.trial = isOn;
  banner.hidden = !isOn && !trial.ended;
  banner.classList.toggle("ended", trial.ended);
  if (banner.hidden) list.hidden = true;
  const running = [h("b", "TRIAL"), ` These verdicts are those of ${counted(trial.steps, "tried change")}, not of your export. The next export ends the trial.`];
  fill(words, isOn ? running : [h("b", "The new export has ended the trial."), " These are the export's own verdicts. The list of what you tried is kept."]);
  Object.assign(undo, { hidden: !isOn, title: `Undo (Ctrl+Z): ${capitalised(trial.last)}` });
  fill(discard, isOn ? "Discard the trial" : "Close");
  fill(toggle, list.hidden ? "List of moves" : "Hide the list");
  fill(list, !list.hidden && listed(trial));
}

// A drag changes only the list, which is mostly closed.
let shownFor;
on("trial", ({ steps, last, ended }) => (shownFor !== (shownFor = JSON.stringify([steps, last, ended])) || !list.hidden) && show());
on("state", (state) => fill(activity, state.activity && `${state.activity} …`));
addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z";
  if (!isUndo || !current("trial")?.steps || event.target.closest("input, select, textarea, dialog")) return;
  event.preventDefault();
  undo.click();
});
