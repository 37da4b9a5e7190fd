// Moves the selected anchor in its face: by a drag, by typed lengths, or by Shift and an arrow key.
import { get, post } from "../api.js";
import { fill, h } from "../dom.js";
import { dragging } from "../scene/drag.js";
import { camera } from "../scene/main.js";
import { current, on, set } from "../store.js";
import { pendingDuring } from "./pending.js";

// In mm.
const DRAG_STEP = 5, KEY_STEP = 10;
const PAUSE_MS = 300;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const mover = h("div.mover");
// The selected anchor's { anchor, axes }.
let face = null;
let gesture = null;
let fields = [];

const dot = (a, b) => a.reduce((sum, value, n) => sum + value * b[n], 0);

/** One step of undo. It has one request under way at most, and always sends the latest position next. */
class Gesture {
  constructor(kind) {
    Object.assign(this, face, { kind, id: crypto.randomUUID(), along: [0, 0], sent: "0,0" });
  }

  moveTo(along) {
    this.along = along;
    if (String(along) !== this.sent && !this.isRefused) this.sending ??= pendingDuring(() => this.send());
    return this.sending;
  }

  async send() {
    let revision;
    try {
      while (String(this.along) !== this.sent) {
        this.sent = String(this.along);
        const offset = [0, 1, 2].map((n) => dot(this.along, this.axes.map(({ direction }) => direction[n])));
        revision = await post("trial/move", { anchor: this.anchor, gesture: this.id, offset, more: this.kind === "drag" });
      }
    } catch (refusal) {
      this.isRefused = true;
      throw refusal;
    } finally {
      this.sending = null;
    }
    return revision;
  }
}

function showLengths(along) {
  fields.forEach((field, n) => (field.value = along?.[n] ?? ""));
}

let pause;

function setMoving(isMoving) {
  if (isMoving === Boolean(current("moving"))) return;
  document.body.dataset.moving = isMoving;
  set("moving", isMoving);
}

/** The list, the building and the fixes catch up. */
function rest() {
  clearTimeout(pause);
  setMoving(false);
  post("trial/rest");
}

// Counted from the last verdict too, or a slow answer would pass for a pause.
function awaitPause() {
  clearTimeout(pause);
  if (current("moving")) pause = setTimeout(() => (gesture?.sending ? awaitPause() : rest()), PAUSE_MS);
}
on("details", () => {
  awaitPause();
  // With the verdict, so that a move of the pointer repaints little of the page.
  if (gesture?.kind === "drag") showLengths(gesture.along);
});

const handler = {
  move(chosen, offset) {
    if (gesture?.kind !== "drag") gesture = new Gesture("drag");
    const along = gesture.axes.map(({ direction }) => Math.round(dot(offset, direction) / DRAG_STEP) * DRAG_STEP + 0);
    if (String(along) !== String(gesture.along)) setMoving(true);
    gesture.moveTo(along);
    awaitPause();
  },
  async end() {
    const sending = gesture?.sending;
    gesture = null;
    clearTimeout(pause);
    showLengths(null);
    await sending?.catch(() => {});
    rest();
    findFace();
  },
};

function typed(event) {
  event.preventDefault();
  const along = fields.map((field) => Number(field.value));
  gesture = null;
  showLengths(null);
  new Gesture("typed").moveTo(along);
}

/** Along whichever direction of the face runs most nearly the arrow's way on the screen. */
function nudge([x, y]) {
  const centre = current("details")?.focus?.centre;
  const seen = face.axes.map(({ direction }, n) => {
    if (!camera || !centre) return n ? -y : x;
    const [from, to] = [centre, centre.map((value, i) => value + 100 * direction[i])].map((point) => camera.project(point));
    return ((to[0] - from[0]) * x + (to[1] - from[1]) * y) / (Math.hypot(to[0] - from[0], to[1] - from[1]) || 1);
  });
  const best = Math.abs(seen[0]) >= Math.abs(seen[1]) ? 0 : 1;
  if (gesture?.kind !== "keys") gesture = new Gesture("keys");
  gesture.moveTo(gesture.along.map((value, n) => (n === best ? value + Math.sign(seen[best]) * KEY_STEP : value)));
}

addEventListener("keydown", (event) => {
  if (!event.shiftKey || !ARROWS[event.key] || !face || gesture?.kind === "drag") return;
  if (event.target.closest("input, select, textarea, dialog")) return;
  event.preventDefault();
  event.stopPropagation();
  nudge(ARROWS[event.key]);
}, { capture: true });
addEventListener("keyup", (event) => event.key === "Shift" && gesture?.kind === "keys" && (gesture = null));

function show() {
  dragging.handler = face && handler;
  if (!face) {
    const words = current("details")?.anchor ? "This anchor enters no face that it could be moved in." : "Select an anchor to move it.";
    return fill(mover, h("span.muted", words));
  }
  fields = face.axes.map(({ name }) => h("input", { type: "number", step: "any", placeholder: "0", "aria-label": `Move along ${name}, in mm` }));
  const labelled = face.axes.map(({ name }, n) => h("label", name, fields[n]));
  const hint = h("span.muted", { title: `Shift and an arrow key move it by ${KEY_STEP} mm.` }, "or drag its marker");
  fill(mover, h("form", { onsubmit: typed }, labelled, "mm", h("button", "Move"), hint));
}

async function findFace() {
  // A drag keeps its face, even while the anchor is outside the concrete.
  if (gesture?.kind === "drag") return;
  const anchorOf = () => (current("selection") && current("details")?.anchor) || "";
  const anchor = anchorOf();
  if (anchor !== face?.anchor) (face = gesture = null), show();
  const axes = anchor && (await get("trial/face", { anchor }));
  if (anchor !== anchorOf() || gesture?.kind === "drag") return;
  const found = axes ? { anchor, axes } : null;
  if (JSON.stringify(found) !== JSON.stringify(face)) (face = found), show();
}

on("details", findFace);
show();
