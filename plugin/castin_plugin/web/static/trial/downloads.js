// The menu of downloads. castin says which report formats there are.
import { get, getFile } from "../api.js";
import { byId, fill, h } from "../dom.js";
import { current, on } from "../store.js";

const items = h("div.menu");
const menu = h("details.downloads", { hidden: true, ontoggle: () => menu.open && show() }, h("summary", "Download"), items);
byId("downloads").append(menu);
let formats;

export async function download(path, query) {
  menu.open = false;
  const file = await getFile(path, query), href = URL.createObjectURL(file);
  h("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const item = (title, suffix, path, query) => h("button", { onclick: () => download(path, query) }, title, h("span.muted", suffix));

async function show() {
  formats ??= await get("formats");
  const isTrial = current("trial")?.steps > 0;
  fill(
    items,
    isTrial && [h("h3", "The trial"), item("Model with its changes", ".ifc", "download", { format: "model" }), item("List of moves", ".txt", "trial/moves")],
    isTrial && current("trial").settings && h("p.muted", "Its settings are in the list, and not in the model."),
    h("h3", isTrial ? "Reports, each marked as a trial" : "Reports"),
    formats.map(({ name, title, suffix }) => item(title, suffix, "download", { format: name })),
  );
}

on("summary", (summary) => (menu.hidden = !summary));
on("trial", () => menu.open && show());
addEventListener("pointerdown", (event) => menu.contains(event.target) || (menu.open = false), { capture: true });
menu.onkeydown = (event) => event.key === "Escape" && (event.preventDefault(), (menu.open = false));
