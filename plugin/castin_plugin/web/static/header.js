// The model's name, what castin is doing with it, and how far the results can be trusted.
import { post } from "./api.js";
import { byId, capitalised, fill, h } from "./dom.js";
import { current, on } from "./store.js";

const banners = h("div");
byId("banners").prepend(banners);

const sentence = (text) => capitalised(text.replace(/\.?$/, "."));
const banner = (kind, title, ...rest) => h(`div.banner.${kind}`, { role: "alert" }, h("b", title), " ", rest);

function trouble(state, connected) {
  const stale = state.hasResults ? "Out of date." : "";
  if (!connected) return banner("error", stale, "castin view has stopped. Start it again, and open its new link.");
  if (state.waiting) return banner("waiting", stale, state.waiting);
  if (!state.error) return null;
  const next = state.retrying ? "castin keeps trying." : state.dropped ? "" : "Save it again, and castin will check it.";
  // A file's name keeps its case.
  const reason = /^\S+\.\w+\b/.test(state.error) ? state.error.replace(/\.?$/, ".") : sentence(state.error);
  return banner("error", stale || "Not checked.", reason, " ", next);
}

function newerModel(state, models) {
  const [newest] = models.names;
  if (!state.model || state.dropped || !newest || newest === state.model || newest === seenNewest) return null;
  const open = h("button.link", { onclick: () => post("open", { name: newest }) }, "Open it");
  const dismiss = h("button.link", { onclick: () => ((seenNewest = newest), show()) }, "Stay here");
  return banner("info", newest, "is the newest export in this folder. ", open, " · ", dismiss);
}
let seenNewest;

function modelName(state, { names }) {
  const all = [...new Set([state.model, ...names])].filter(Boolean).sort((a, b) => a.localeCompare(b));
  const key = JSON.stringify([state.model, all]);
  if (key === modelName.shown) return;
  modelName.shown = key;
  const onchange = (event) => {
    seenNewest = current("models").names[0];
    post("open", { name: event.target.value });
  };
  const options = all.map((name) => h("option", { value: name, selected: name === state.model }, name));
  fill(byId("model"), all.length > 1 ? h("select", { onchange, "aria-label": "Model" }, options) : state.model);
}

function phaseOf(state, connected) {
  if (!connected || state.error) return "error";
  if (state.waiting) return "waiting";
  if (!state.model) return "empty";
  return state.activity || state.behind || !state.hasResults ? "busy" : "current";
}

function show() {
  const state = current("state"), models = current("models") ?? { names: [] }, connected = current("connected");
  if (!state) return;
  const phase = phaseOf(state, connected);
  const stale = state.hasResults && (state.behind || phase === "error" || phase === "waiting");
  const watching = state.dropped ? "Dropped file. Drop it again after your next export." : "Up to date. Export again, and this page follows.";
  const words = { busy: `${state.activity || "Checking"} …`, current: watching }[phase];
  Object.assign(document.body.dataset, { state: phase, stale });
  document.title = state.model ? `${state.model} – castin` : "castin";
  modelName(state, models);
  fill(byId("state"), words && [h(`span.pulse.${phase}`), words]);
  const notes = [trouble(state, connected), newerModel(state, models)].filter(Boolean);
  // Built anew only if it says something else, or a click on it could be lost.
  if (notes.map((note) => note.textContent).join("") !== banners.textContent) fill(banners, notes);
}

for (const topic of ["state", "models", "connected"]) on(topic, show);
