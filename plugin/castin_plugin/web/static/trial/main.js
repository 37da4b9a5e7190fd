// The Try bar in #trial, the trial's banner, and the downloads in #downloads.
import { byId, fill, h } from "../dom.js";
import { fixActions } from "../slots.js";
import "./banner.js";
import "./downloads.js";
import { mover } from "./moves.js";
import { change } from "./pending.js";
import { placeButton, proposal } from "./placing.js";
import { on } from "../store.js";

const bar = h("div.bar", h("b", "Try"), mover, placeButton);
on("summary", (summary) => fill(byId("trial"), summary && [proposal, bar]));

fixActions.push(({ text, changes, settings }, { element, anchor }) => {
  const onclick = (event) => {
    event.target.disabled = true;
    change("trial/fix", { element, anchor, text }).finally(() => (event.target.disabled = false));
  };
  return changes || settings ? h("button.try", { onclick }, "Try this fix") : null;
});
