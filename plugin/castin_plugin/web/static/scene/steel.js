// Anchors and other cast-in parts, instanced by shape. Only those that are large enough to see are drawn.
import { table } from "../store.js";
import { THREE } from "../three.js";
import { cssColour, rgb, shaded } from "./materials.js";
import { boxOf, isConcrete, matrixOf, meshOf } from "./meshes.js";

const MOST_TRIANGLES = 300000;
const LEAST_PIXELS = 5;
const UNCHECKED = "#6f7b87";

const solid = shaded(1, { transparent: false, depthWrite: true, side: THREE.DoubleSide });
const faint = shaded(0.2, { side: THREE.DoubleSide, forceSinglePass: true });

export const steel = new THREE.Group();

let all = [];
let drawn = "";

/** After bodies or verdicts have changed. */
export function gather() {
  all = [...table("bodies")].flatMap(([key, row]) => partsOf(key, row, table("elements").get(key)));
}

const gathered = new WeakMap();
let serial = 0;

function partsOf(key, row, verdicts) {
  if (!gathered.has(row) || gathered.get(row).verdicts !== verdicts) {
    const statuses = verdicts && new Map(verdicts.anchors.map(({ id, status }) => [id, status]));
    const statusOf = ([id, role]) => statuses && (role === "anchor" ? statuses.get(id) : "NOT_CHECKED");
    const parts = row.bodies.filter((body) => !isConcrete(body)).map((body) => ({ key, body, status: statusOf(body), sphere: sphereOf(body), index: serial++ }));
    gathered.set(row, { verdicts, parts });
  }
  return gathered.get(row).parts;
}

const sphereOf = (body) => boxOf(body).getBoundingSphere(new THREE.Sphere());

/** `focus` has the `elements` that stand out, and the `ids` of single bodies that do. True if the picture changes. */
export function showSteel(camera, focus) {
  const stands = ({ key, body }) => focus.ids.has(body[0]) || focus.elements.has(key);
  const inSight = all.filter(({ sphere }) => 2 * sphere.radius * camera.scale() >= LEAST_PIXELS && camera.sees(sphere));
  const distance = (each) => (stands(each) ? 0 : 1e15) + Math.min(each.sphere.center.distanceToSquared(camera.target), 1e14);
  const triangles = ({ body }) => meshOf(body[2]).triangles.length / 3;
  let room = MOST_TRIANGLES;
  if (inSight.reduce((sum, each) => sum + triangles(each), 0) > room) inSight.sort((a, b) => distance(a) - distance(b));
  const shown = inSight.filter((each) => (room -= triangles(each)) >= 0 || each === inSight[0]);
  const key = `${[...focus.elements]} ${[...focus.ids]} ${shown.map(({ index }) => index)}`;
  if (key === drawn) return false;
  drawn = key;
  for (const child of [...steel.children]) child.removeFromParent().geometry.dispose(), child.dispose();
  const isFaint = (each) => focus.elements.size > 0 && !stands(each);
  for (const group of Map.groupBy(shown, (each) => `${isFaint(each)} ${each.body[2]}`).values()) {
    const colourOf = ({ body, status }) => (focus.ids.has(body[0]) ? cssColour("accent") : status ? cssColour(status) : UNCHECKED);
    steel.add(instanced(group, isFaint(group[0]) ? faint : solid, colourOf));
  }
  return true;
}

function instanced(group, material, colourOf) {
  const { vertices, triangles } = meshOf(group[0].body[2]);
  const geometry = new THREE.BufferGeometry()
    .setAttribute("position", new THREE.BufferAttribute(vertices, 3))
    .setAttribute("tint", new THREE.InstancedBufferAttribute(new Float32Array(group.flatMap((each) => rgb(colourOf(each)))), 3))
    .setIndex(new THREE.BufferAttribute(triangles, 1));
  const mesh = new THREE.InstancedMesh(geometry, material, group.length);
  mesh.position.copy(group[0].sphere.center);
  const toOwn = new THREE.Matrix4().makeTranslation(mesh.position.clone().negate());
  group.forEach(({ body }, n) => mesh.setMatrixAt(n, matrixOf(body[3]).premultiply(toOwn)));
  mesh.frustumCulled = false;
  return mesh;
}
