// All concrete, merged into one mesh for each block of the site. Each lies near its own origin, so none jitters.
import { table } from "../store.js";
import { THREE } from "../three.js";
import { line, rgb, shaded } from "./materials.js";
import { boxAround, edgesOf, isConcrete, matrixOf, meshOf } from "./meshes.js";

const BLOCK_MM = 50000;
const EDGE = "#87919b", FADED_EDGE = "#c9cfd5";
const TINTS = { FAIL: "#f0b4ae", NOT_CHECKED: "#f3dcaa", PASS: "#cfe3d6", insulation: "#d9d2ee", chosen: "#a9c8f5", plain: "#dfe3e7" };

// Only the nearest face is painted, so that a large building stays readable. Steel shows through it.
const offset = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
const depth = shaded(1, { colorWrite: false, depthWrite: true, ...offset });
const faces = shaded(0.72, offset);
const edges = line(EDGE);
const hiddenEdges = line("#cdd3d9", { depthTest: false });
const chosenFaces = shaded(0.11, { depthTest: false, side: THREE.DoubleSide, forceSinglePass: true });
const chosenEdges = line("#4a6785", { depthTest: false });

export const concrete = new THREE.Group();
const blocks = new Map();
const blockOf = new Map();
let chosen = null;

const bodiesOf = (key) => table("bodies").get(key)?.bodies.filter(isConcrete) ?? [];

/** A group with a mesh for each of the `surfaces`, and lines for each of the `outlines`. */
function merged(keys, surfaces, outlines, firstOrder) {
  const bodies = keys.flatMap((key) => bodiesOf(key).map((body) => ({ key, body, mesh: meshOf(body[2]) })));
  const total = (size) => bodies.reduce((sum, { mesh }) => sum + size(mesh), 0);
  const positions = new Float32Array(total((mesh) => mesh.vertices.length));
  const triangles = new Uint32Array(total((mesh) => mesh.triangles.length));
  const lines = new Uint32Array(total((mesh) => edgesOf(mesh).length));
  const group = new THREE.Group(), point = new THREE.Vector3(), ranges = [];
  boxAround(bodies.map(({ body }) => body)).getCenter(group.position);
  let vertex = 0, corner = 0, end = 0;
  for (const { key, body, mesh } of bodies) {
    const matrix = matrixOf(body[3]), count = mesh.vertices.length / 3;
    for (let n = 0; n < count; n++) point.fromArray(mesh.vertices, 3 * n).applyMatrix4(matrix).sub(group.position).toArray(positions, 3 * (vertex + n));
    for (const index of mesh.triangles) triangles[corner++] = vertex + index;
    for (const index of mesh.edges) lines[end++] = vertex + index;
    ranges.push({ key, role: body[1], from: vertex, to: (vertex += count) });
  }
  const position = new THREE.BufferAttribute(positions, 3), tint = new THREE.BufferAttribute(new Float32Array(positions.length), 3);
  const geometry = (index) => new THREE.BufferGeometry().setAttribute("position", position).setIndex(new THREE.BufferAttribute(index, 1));
  const surface = geometry(triangles).setAttribute("tint", tint), outline = geometry(lines);
  group.add(...surfaces.map((material) => new THREE.Mesh(surface, material)), ...outlines.map((material) => new THREE.LineSegments(outline, material)));
  group.children.forEach((child, n) => (child.renderOrder = firstOrder + n));
  concrete.add(group);
  return { group, ranges, tint };
}

function paint({ ranges, tint }, nameOf) {
  for (const range of ranges) {
    const name = range.role === "insulation" ? "insulation" : nameOf(range.key);
    if (name === range.painted) continue;
    const colour = rgb(TINTS[(range.painted = name)]);
    for (let n = range.from; n < range.to; n++) tint.array.set(colour, 3 * n);
    tint.needsUpdate = true;
  }
}

function discard(drawn) {
  drawn?.group.removeFromParent().children.forEach((child) => child.geometry.dispose());
}

const shapes = new Map();

/** After these elements' bodies have changed. True if any concrete has, which an anchor's move leaves as it is. */
export function rebuild(keys) {
  const touched = new Set();
  for (const key of keys) {
    const bodies = bodiesOf(key), shape = JSON.stringify(bodies);
    if (shape === (shapes.get(key) ?? "[]")) continue;
    shapes.set(key, shape);
    if (blockOf.has(key)) touched.add(blockOf.get(key)), blockOf.get(key).keys.delete(key), blockOf.delete(key);
    if (!bodies.length) continue;
    const name = boxAround(bodies).min.divideScalar(BLOCK_MM).floor().toArray().join();
    if (!blocks.has(name)) blocks.set(name, { keys: new Set() });
    blocks.get(name).keys.add(key);
    blockOf.set(key, blocks.get(name));
    touched.add(blocks.get(name));
  }
  for (const block of touched) {
    discard(block.drawn);
    block.drawn = block.keys.size ? merged([...block.keys], [depth, faces], [edges, hiddenEdges], 1) : null;
  }
  return touched.size > 0;
}

/** Tints each element by the status that `statusOf` gives it. */
export function tint(statusOf) {
  for (const { drawn } of blocks.values()) if (drawn) paint(drawn, (key) => statusOf(key) ?? "plain");
}

/** These elements stand out, and the rest fades. */
export function pickOut(keys) {
  discard(chosen);
  chosen = keys.length ? merged(keys, [chosenFaces], [chosenEdges], 5) : null;
  if (chosen) paint(chosen, () => "chosen");
  faces.uniforms.alpha.value = chosen ? 0.2 : 0.72;
  edges.color.set(chosen ? FADED_EDGE : EDGE);
  hiddenEdges.visible = !chosen;
}

/** The nearest concrete on a ray, as { key, point }, among these elements or else all. */
export function hitBy(ray, keys = blockOf.keys()) {
  const corners = [0, 1, 2].map(() => new THREE.Vector3()), point = new THREE.Vector3();
  let nearest = null;
  for (const key of keys) {
    for (const body of bodiesOf(key)) {
      if (!ray.intersectsBox(boxAround([body]))) continue;
      const matrix = matrixOf(body[3]), local = ray.clone().applyMatrix4(matrix.clone().invert());
      const { vertices, triangles } = meshOf(body[2]);
      for (let n = 0; n < triangles.length; n += 3) {
        corners.forEach((corner, k) => corner.fromArray(vertices, 3 * triangles[n + k]));
        const distance = local.intersectTriangle(...corners, false, point)?.distanceTo(local.origin);
        if (distance < (nearest?.distance ?? Infinity)) nearest = { key, distance, point: point.clone().applyMatrix4(matrix) };
      }
    }
  }
  return nearest;
}
