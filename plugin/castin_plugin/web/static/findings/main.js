// The Findings tab, and the details beside the 3D view.
import { byId, fill } from "../dom.js";
import { select } from "../selection.js";
import { controls } from "./controls.js";
import "./details.js";
import { list } from "./list.js";

fill(byId("findings"), controls, list);

addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !event.defaultPrevented && !event.target.closest("input, select, textarea, dialog")) select(null);
});
