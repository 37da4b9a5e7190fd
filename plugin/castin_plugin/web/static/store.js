// What the page knows, by topic. castin sends most topics; `selection`, `tab` and a few more are the page's own.
const values = new Map();
const listeners = new Map();

export const current = (topic) => values.get(topic);

/** A table's rows, as a Map. */
export function table(topic) {
  if (!values.has(topic)) values.set(topic, new Map());
  return values.get(topic);
}

/** Calls the listener at once if the topic has a value, and on each change. A table's also gets the changed keys. */
export function on(topic, listener) {
  listeners.set(topic, [...(listeners.get(topic) ?? []), listener]);
  const value = values.get(topic);
  if (values.has(topic)) listener(value, value instanceof Map ? [...value.keys()] : undefined);
}

/** As `on`, for what is too costly for each step of a drag: it is called once the drag pauses or ends. */
export function onRest(topic, listener) {
  let isDue = false;
  on(topic, () => (current("moving") ? (isDue = true) : listener()));
  on("moving", (isMoving) => !isMoving && isDue && ((isDue = false), listener()));
}

export function set(topic, value, keys) {
  values.set(topic, value);
  for (const listener of listeners.get(topic) ?? []) listener(value, keys);
}

function receive({ topic, value, rows, removed = [], whole }) {
  if (!rows) return set(topic, value);
  const kept = table(topic);
  if (whole) removed = [...kept.keys()];
  for (const key of removed) kept.delete(key);
  for (const [key, row] of Object.entries(rows)) kept.set(key, row);
  set(topic, kept, [...removed, ...Object.keys(rows)]);
}

export function connect() {
  const socket = new WebSocket(new URL("events", document.baseURI).href.replace("http", "ws"));
  socket.onopen = () => set("connected", true);
  socket.onmessage = (event) => receive(JSON.parse(event.data));
  socket.onclose = () => {
    set("connected", false);
    setTimeout(connect, 2000);
  };
}
