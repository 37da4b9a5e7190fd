// The larger forms, which open in the middle of the page.
import { byId, fill, h } from "../dom.js";
import { current } from "../store.js";
import { Mistyped, field, titleOf } from "./fields.js";
import { changes, form, saveProject } from "./saving.js";

const sheet = h("section.sheet.setup", { hidden: true });
sheet.addEventListener("keydown", (event) => event.key === "Escape" && !event.target.list && close());
byId("stage").append(sheet);

export function close() {
  fill(sheet).hidden = true;
}

/** With `low` the 3D view stays in sight above it. */
export function open(title, body, save, { low = false, extra, done } = {}) {
  const cancel = h("button", { type: "button", onclick: close }, "Cancel");
  const node = form(body, save, { done: () => (node.isConnected && close(), done?.()), extra: [cancel, extra] });
  fill(sheet, h("h2", title), node).hidden = false;
  sheet.classList.toggle("low", low);
  sheet.querySelector("input, select, button").focus();
}

export function openTable(table) {
  const { schema, project } = current("setup"), before = project.values[table];
  const fields = field(schema.properties[table], before);
  open(`Settings: ${titleOf(table).toLowerCase()}`, fields.node, async () => {
    const values = changes(before, fields.read());
    if (Object.keys(values).length) await saveProject([{ table, values }], fields.node);
  });
}

/** Without `was`, a new one. `more` gives further edits that are saved with it. */
export function openEntry(table, was, { more = () => [], done } = {}) {
  const schema = current("setup").schema.properties[table], fields = field(schema.items, was);
  async function save() {
    const entry = fields.read();
    if (!entry) throw new Mistyped("fill it in first");
    const edit = { table, values: changes(was, entry), ...(was ? { was } : { entry: {} }) };
    await saveProject([edit, ...more(entry)], fields.node);
  }
  open(schema.title, fields.node, save, { done });
}
