// What the user has chosen, in the list or in 3D: the topic `selection`, { element, anchor, check } or null.
import { set } from "./store.js";

/** `anchor` may be a cast-in part's id too. With `zoom` the camera goes there. */
export function select(choice, { zoom = false } = {}) {
  set("selection", choice && { anchor: "", check: null, ...choice, zoom });
}

/** Picks out anchors, cast-in parts or elements in 3D by their ids, as for a question. An empty list ends that. */
export function highlight(ids, { zoom = false } = {}) {
  set("highlight", { ids: new Set(ids), zoom });
}
