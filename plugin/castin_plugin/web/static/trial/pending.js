// Greys the verdicts from the moment of a change until the results of that change are on the screen.
import { post } from "../api.js";
import { current, on } from "../store.js";

// The verdict is greyed at once. Fading whole panels for a shorter wait would flicker, and cost two repaints.
const FADE_MS = 150;

let running = 0, awaited = 0, fading = null;

function show() {
  const details = current("selection") && current("details");
  const isBehind = awaited > current("revision") || Boolean(details && awaited > details.revision);
  const isPending = running > 0 || isBehind, flags = document.body.dataset;
  flags.pending = isPending;
  if (isPending) return void (fading ??= setTimeout(() => (flags.slow = true), FADE_MS));
  clearTimeout(fading);
  fading = null;
  flags.slow = false;
}

/** `work` gives the revision of the results that it has brought about. */
export async function pendingDuring(work) {
  running += 1;
  show();
  try {
    awaited = (await work()) ?? awaited;
  } finally {
    running -= 1;
    show();
  }
}

export const change = (path, fields) => pendingDuring(() => post(path, fields));

// The details are written just after their topic is set.
for (const topic of ["revision", "details", "selection"]) on(topic, () => queueMicrotask(show));
