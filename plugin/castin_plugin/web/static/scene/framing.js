// Where the camera goes: to the whole building, to a selection, or to some parts.
import { table } from "../store.js";
import { THREE } from "../three.js";
import { SIDES } from "./camera.js";
import { boxAround } from "./meshes.js";

const cornersOf = ({ min, max }) => [min.x, max.x].flatMap((x) => [min.y, max.y].flatMap((y) => [[x, y, min.z], [x, y, max.z]]));

/** A box for each element, without strays that lie far from all the others and would shrink them to a dot. */
function siteBoxes() {
  const boxes = [...table("bodies").values()].map(({ bodies }) => boxAround(bodies)).filter((box) => !box.isEmpty());
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  const middle = new THREE.Vector3(...["x", "y", "z"].map((axis) => median(boxes.map((box) => box.min[axis]))));
  const distances = boxes.map((box) => box.distanceToPoint(middle));
  const far = Math.min(...distances) + Math.max(20 * median([...distances].map((each) => (each < 1e7 ? each : 0))), 3e5);
  return boxes.filter((_, n) => distances[n] <= far);
}

export function measureSite(camera) {
  const whole = siteBoxes().reduce((box, each) => box.union(each), new THREE.Box3());
  camera.reach = Math.max(whole.getSize(new THREE.Vector3()).length(), 1e4);
}

export const frameAll = (camera, side, atOnce) => camera.frame(siteBoxes().flatMap(cornersOf), side, { atOnce });

export function frameBodies(camera, bodies, side) {
  const box = boxAround(bodies);
  if (!box.isEmpty()) camera.frame(cornersOf(box.expandByScalar(400)), side);
}

/** Turns only as far as is needed to look at the face that an anchor enters. */
function sideFacing(side, facing) {
  const axis = facing && new THREE.Vector3(...facing);
  if (!axis || side.dot(axis) > 0.5) return side;
  const across = side.clone().projectOnPlane(axis);
  if (across.length() < 0.3) across.set(...SIDES["3D"]).projectOnPlane(axis);
  return axis.addScaledVector(across, 0.7).normalize();
}

export function frameChoice(camera, chosen, details, side) {
  const bodies = table("bodies").get(chosen.element)?.bodies ?? [], focus = details?.focus;
  const part = chosen.anchor && !details?.anchor ? bodies.filter(([id]) => id === chosen.anchor) : [];
  if (!focus || part.length) return frameBodies(camera, part.length ? part : bodies, side);
  side ??= sideFacing(camera.side(), focus.side);
  if (chosen.anchor) {
    return camera.fly(new THREE.Vector3(...focus.centre), Math.min(camera.width, camera.height) / (1.6 * focus.radius), side);
  }
  const box = boxAround(bodies);
  camera.frame([...(box.isEmpty() ? [] : cornersOf(box)), ...details.figures.flatMap(({ paths }) => paths.flat())], side, { margin: 1.3 });
}
