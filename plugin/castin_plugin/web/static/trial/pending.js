// Greys the verdicts from the moment of a change until the results of that change are on the screen.
import { post } from "../api.js";
import { current, on } from "../store.js";

let running = 0, awaited = 0;

function show() {
  const details = current("selection") && current("details");
  const isBehind = awaited > current("revision") || Boolean(details && awaited > details.revision);
  document.body.dataset.pending = running > 0 || isBehind;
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
