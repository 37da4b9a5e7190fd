// The model's name, and what castin is doing with it.
import { byId } from "./dom.js";
import { on } from "./store.js";

on("state", (state) => {
  byId("model").textContent = state.model;
  byId("state").textContent = state.error || state.activity;
  document.body.dataset.state = state.error ? "error" : state.hasResults && !state.activity ? "current" : "busy";
});
