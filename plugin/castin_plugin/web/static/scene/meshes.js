// The meshes that castin sends, decoded once, and where a body's placement puts them.
import { on, table } from "../store.js";
import { THREE } from "../three.js";

// An edge is drawn where its two faces turn by more than 25°.
const SMOOTH = Math.cos((25 * Math.PI) / 180);
const decoded = new Map();

function bytesOf(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text).buffer;
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let n = 0; n < letters.length; n++) bytes[n] = letters.charCodeAt(n);
  return bytes.buffer;
}

/** { vertices, triangles, box } */
export function meshOf(name) {
  if (!decoded.has(name)) {
    const [vertices, triangles] = table("meshes").get(name)?.map(bytesOf) ?? [0, 0];
    const mesh = { vertices: new Float32Array(vertices), triangles: new Uint32Array(triangles) };
    decoded.set(name, { ...mesh, box: new THREE.Box3().setFromArray(mesh.vertices) });
  }
  return decoded.get(name);
}

on("meshes", (_, names) => names.forEach((name) => decoded.delete(name)));

export const matrixOf = ([ox, oy, oz, ...a]) =>
  new THREE.Matrix4().set(a[0], a[3], a[6], ox, a[1], a[4], a[7], oy, a[2], a[5], a[8], oz, 0, 0, 0, 1);

const boxes = new WeakMap();

/** Around a body: [id, role, mesh, placement]. */
export function boxOf(body) {
  if (!boxes.has(body)) boxes.set(body, meshOf(body[2]).box.clone().applyMatrix4(matrixOf(body[3])));
  return boxes.get(body);
}

export const boxAround = (bodies) => bodies.reduce((box, body) => box.union(boxOf(body)), new THREE.Box3());

export const isConcrete = ([, role]) => role === "concrete" || role === "insulation";

/** Pairs of vertex indices. */
export function edgesOf(mesh) {
  if (mesh.edges) return mesh.edges;
  const { vertices, triangles } = mesh, count = vertices.length / 3, open = new Map(), edges = [];
  const face = new THREE.Triangle();
  for (let n = 0; n < triangles.length; n += 3) {
    [face.a, face.b, face.c].forEach((corner, k) => corner.fromArray(vertices, 3 * triangles[n + k]));
    const normal = face.getNormal(new THREE.Vector3());
    for (let k = 0; k < 3; k++) {
      const from = triangles[n + k], to = triangles[n + ((k + 1) % 3)];
      const key = Math.min(from, to) * count + Math.max(from, to), other = open.get(key);
      if (!other) open.set(key, normal);
      // A triangle without area has no normal, and makes no edge.
      else if (other.dot(normal) < SMOOTH && other.lengthSq() && normal.lengthSq()) edges.push(from, to);
    }
  }
  return (mesh.edges = new Uint32Array(edges));
}
