// The list of findings.
import { byId, fill, h, sign } from "../dom.js";
import { select } from "../selection.js";
import { on } from "../store.js";

on("elements", (elements) => {
  const row = (element, { id, status, label }) =>
    h("div.row.anchor", { onclick: () => select({ element, anchor: id }) }, sign(status), label);
  fill(byId("findings"), [...elements].map(([key, { anchors }]) => anchors.map((anchor) => row(key, anchor))));
});
