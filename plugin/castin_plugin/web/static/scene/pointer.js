// Clicks, hovering and drags in the 3D view.
import { STATUS_WORDS, fill, h, sign } from "../dom.js";
import { select } from "../selection.js";
import { current, table } from "../store.js";
import { THREE } from "../three.js";
import { hitBy } from "./concrete.js";
import { dragging } from "./drag.js";
import { markerAt } from "./markers.js";

// A press that moves further is no click.
const SLIP = 4;
// An anchor's face is seen too nearly edge-on for a drag in it.
const GRAZING = 0.08;

export const tooltip = h("div.tooltip", { hidden: true });

/** `hold(point)` shows the dragged marker there, or with null where it belongs. */
export function listen(view, surface, camera, hold) {
  const pixelOf = (event) => {
    const { left, top } = surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const canDrag = (marker) =>
    dragging.handler && marker?.isChosen && marker.finding.axis?.length && Math.abs(camera.side().dot(new THREE.Vector3(...marker.finding.axis))) > GRAZING;
  let press = null;

  // Before the camera's controls, which must not turn the view while an anchor is dragged.
  view.addEventListener("pointerdown", (event) => {
    if (event.target !== surface) return;
    const pixel = pixelOf(event), marker = markerAt(pixel);
    press = { pixel, marker, button: event.button, moved: false };
    tooltip.hidden = true;
    if (event.button === 0 && canDrag(marker)) {
      event.stopPropagation();
      surface.setPointerCapture(event.pointerId);
      press.drag = { chosen: current("selection"), offset: null };
    } else if (!current("selection")) {
      const hit = hitBy(camera.rayAt([camera.width / 2, camera.height / 2])) ?? hitBy(camera.rayAt(pixel));
      if (hit) camera.pivotAt(hit.point);
    }
  }, { capture: true });

  surface.addEventListener("pointermove", (event) => {
    const pixel = pixelOf(event);
    if (!press) return hover(pixel);
    press.moved ||= Math.hypot(pixel[0] - press.pixel[0], pixel[1] - press.pixel[1]) > SLIP;
    if (!press.drag || !press.moved) return;
    const { position, axis } = press.marker.finding;
    const face = new THREE.Plane().setFromNormalAndCoplanarPoint(new THREE.Vector3(...axis), new THREE.Vector3(...position));
    const [from, to] = [press.pixel, pixel].map((each) => {
      const ray = camera.rayAt(each);
      return ray.at(-face.distanceToPoint(ray.origin) / face.normal.dot(ray.direction), new THREE.Vector3());
    });
    press.drag.offset = to.sub(from).toArray();
    hold(position.map((value, n) => value + press.drag.offset[n]));
    dragging.handler.move(press.drag.chosen, press.drag.offset);
  });

  async function release(event) {
    const { drag, moved, marker, pixel, button } = press ?? { moved: true };
    press = null;
    if (drag?.offset) {
      try {
        await dragging.handler.end(drag.chosen, drag.offset);
      } finally {
        if (!press?.drag) hold(null);
      }
    } else if (!moved && button === 0 && event.type === "pointerup") click(marker, pixel);
  }
  surface.addEventListener("pointerup", release);
  surface.addEventListener("pointercancel", release);
  surface.addEventListener("pointerleave", () => (tooltip.hidden = true));
  surface.addEventListener("dblclick", () => current("selection") && select(current("selection"), { zoom: true }));

  function click(marker, pixel) {
    if (marker) return select({ element: marker.key, anchor: marker.finding.id, check: marker.finding.check ?? null });
    // What stands out is hit first, even behind what has faded.
    const ray = camera.rayAt(pixel), chosen = current("selection");
    const hit = (chosen && hitBy(ray, [chosen.element])) ?? hitBy(ray);
    select(hit && { element: hit.key });
  }

  function hover([x, y]) {
    const marker = markerAt([x, y]);
    surface.style.cursor = canDrag(marker) ? "move" : marker ? "pointer" : "";
    tooltip.hidden = !marker;
    if (!marker) return;
    const { label, status, note, ratio } = marker.finding;
    const verdict = [STATUS_WORDS[status], [note, ratio].join(" ").trim()].filter(Boolean).join(": ");
    fill(tooltip, h("b", label), h("div.muted", table("elements").get(marker.key)?.label), h("div", sign(status), " ", verdict));
    tooltip.style.left = `${Math.max(0, Math.min(x + 14, camera.width - tooltip.offsetWidth - 4))}px`;
    tooltip.style.top = `${y + 16 + tooltip.offsetHeight > camera.height ? y - 12 - tooltip.offsetHeight : y + 16}px`;
  }
}
