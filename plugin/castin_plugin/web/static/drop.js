// Takes dropped files, and invites one while no model is open.
import { post } from "./api.js";
import { byId, fill, h, toast } from "./dom.js";
import { dropHandlers } from "./slots.js";
import { current, on } from "./store.js";

const openModel = (file) => post(`drop?${new URLSearchParams({ name: file.name })}`, file);
dropHandlers.set(".ifc", openModel).set(".ifczip", openModel);

async function take(files) {
  for (const file of files) {
    const handler = dropHandlers.get(file.name.slice(file.name.lastIndexOf(".")).toLowerCase());
    if (handler) await handler(file);
    else toast(`castin cannot use ${file.name}. It takes ${[...dropHandlers.keys()].join(", ")}.`);
  }
}

addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (event.defaultPrevented || !event.dataTransfer.files.length) return;
  event.preventDefault();
  take([...event.dataTransfer.files]);
});

const picker = h("input", { type: "file", accept: ".ifc,.ifczip", hidden: true, onchange: () => take([...picker.files]) });
const where = h("p.muted");
const welcome = h(
  "div.welcome",
  { hidden: true },
  h(
    "div",
    h("img", { src: "static/icon.svg", alt: "" }),
    h("h1", "Drop an IFC export here"),
    h("p", "castin finds its cast-in anchors, and checks them."),
    h("button.primary", { onclick: () => picker.click() }, "Choose a file"),
    picker,
    where,
  ),
);
document.querySelector("main").append(welcome);

function show() {
  const state = current("state"), models = current("models");
  if (!state || !models) return;
  welcome.hidden = Boolean(state.model) || models.names.length > 0;
  if (!models.temporary) fill(where, "Or export into ", h("code", models.folder), ", and it opens by itself.");
  else fill(where, "To have every new export checked by itself, start ", h("code", "castin view FOLDER"), ".");
}
on("state", show);
on("models", show);
