// Sends a form's changes, and shows a refusal where it belongs.
import { Refusal, get, post } from "../api.js";
import { capitalised, h } from "../dom.js";
import { current, set } from "../store.js";
import { Mistyped, isTable } from "./fields.js";

let asked = 0;

/** Sets the topic `setup`: the schema, and what the files hold. */
export async function reload() {
  const mine = ++asked;
  const answer = await get("setup").catch((error) => ({ error: error.message }));
  if (mine === asked && JSON.stringify(answer) !== JSON.stringify(current("setup"))) set("setup", answer);
}

/** The JSON merge patch from one to the other, so that nothing else in the file is touched. */
export function changes(before = {}, after = {}) {
  const patch = {};
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    if (isTable(before[key]) && isTable(after[key])) {
      const inner = changes(before[key], after[key]);
      if (Object.keys(inner).length) patch[key] = inner;
    } else if (canonical(before[key]) !== canonical(after[key])) patch[key] = after[key] ?? null;
  }
  return patch;
}

const canonical = (value) => JSON.stringify(value, (_, one) => (isTable(one) ? Object.fromEntries(Object.entries(one).sort()) : one));

/** `within` holds the fields that the refusal's keys lead to. */
export async function saveProject(edits, within) {
  const { refused, keys } = await post("setup/project", { edits });
  if (!refused) return;
  if (!within) throw new Refusal(refused);
  // A fault of no one key, after a change of one.
  const changed = Object.keys(edits[0].values ?? {}).filter((key) => edits[0].values[key] !== null);
  let node = within;
  for (const key of keys.length ? keys : changed.length === 1 ? changed : []) {
    const found = [...node.querySelectorAll(`[data-key="${CSS.escape(key)}"]`)];
    node = found.find((one) => one.parentElement.closest("[data-key]") === node.closest("[data-key]")) ?? found[0] ?? node;
  }
  throw new Mistyped(refused, node === within ? null : node);
}

/** A form with a Save button. `save` throws to refuse. */
export function form(body, save, { done, extra } = {}) {
  const button = h("button.primary", "Save"), buttons = h("div.buttons", button, extra);
  const node = h("form", { onsubmit: submit }, h("div.body", body), buttons);
  async function submit(event) {
    event.preventDefault();
    for (const earlier of node.querySelectorAll(".refusal")) earlier.remove();
    for (const earlier of node.querySelectorAll("[aria-invalid]")) earlier.removeAttribute("aria-invalid");
    Object.assign(button, { disabled: true, textContent: "Saving…" });
    try {
      await save();
      await reload();
      done?.();
    } catch (error) {
      if (!(error instanceof Mistyped || error instanceof Refusal)) throw error;
      refuse(error, buttons);
    } finally {
      Object.assign(button, { disabled: false, textContent: "Save" });
    }
  }
  return node;
}

function refuse({ message, node }, buttons) {
  const note = h("div.refusal", { role: "alert" }, capitalised(message));
  (node?.closest(".field") ?? buttons).append(note);
  for (let fold = node?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  const input = node?.matches("input, select") ? node : node?.querySelector("input, select");
  input?.setAttribute("aria-invalid", true);
  input?.focus();
  note.scrollIntoView({ block: "nearest" });
}
