// The Set up panel: fills #setup, and #setup-count on its tab.
import { byId, fill, h } from "../dom.js";
import { current, on } from "../store.js";
import { answerList } from "./answers.js";
import { questionList } from "./questions.js";
import { reload } from "./saving.js";
import { close } from "./sheet.js";

const lead = h("p.muted");
// As in the style sheet.
const SHOWN_AT_FIRST = 6;
const more = h("button.link", { onclick: () => void (questionList.classList.add("all"), introduce()) });
fill(byId("setup"), h("h2", "Questions"), lead, questionList, more, answerList).classList.add("setup");

function introduce() {
  const count = current("questions")?.length ?? 0;
  fill(byId("setup-count"), count > 0 && count);
  fill(more, `Show all ${count} questions`).hidden = count <= SHOWN_AT_FIRST || questionList.matches(".all");
  if (!current("state")?.hasResults) fill(lead, "They come with the model's results.");
  else if (count) fill(lead, "Checks wait for these. The first unlocks the most anchors.");
  else fill(lead, "There are none. If something is still not checked, its finding says why.");
}

// The files are described only while someone looks, and again whenever they may have changed.
let seen, model;
function follow() {
  const state = current("state");
  if (state?.model !== model) close();
  model = state?.model;
  const now = current("tab") === "setup" && model && JSON.stringify([model, state.error, Boolean(state.activity), current("questions")?.length]);
  if (now && now !== seen) reload();
  seen = now;
}

for (const topic of ["questions", "state", "tab"]) on(topic, () => (introduce(), follow()));
