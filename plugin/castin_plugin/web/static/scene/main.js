// The 3D view. It is drawn only when something has changed.
import { byId, fill, h } from "../dom.js";
import { isFiltered, matching } from "../findings/filter.js";
import { select } from "../selection.js";
import { current, on, table } from "../store.js";
import { THREE } from "../three.js";
import { Camera, SIDES } from "./camera.js";
import { concrete, pickOut, rebuild, tint } from "./concrete.js";
import { drawFigures, showLegend } from "./figures.js";
import { frameAll, frameBodies, frameChoice, measureSite } from "./framing.js";
import { Labels } from "./labels.js";
import { drawMarkers, gatherMarkers } from "./markers.js";
import { cssColour } from "./materials.js";
import { listen, tooltip } from "./pointer.js";
import { gather, showSteel, steel } from "./steel.js";

// So many elements can stand out at once; of more, only the parts do.
const MOST_PICKED_OUT = 200;

const view = byId("view");
const overlay = h("canvas.overlay", { role: "img", "aria-label": "The building in 3D" });
// Not on the overlay, all of which would have to be drawn for each move of the pointer.
const ring = h("div.ring", { hidden: true });
const legend = h("div.legend");
const blank = h("p.plain.muted");
const scene = new THREE.Scene().add(steel, concrete);
scene.background = new THREE.Color(cssColour("wash"));
const renderer = rendererIfPossible();

// What has to be done before the next picture.
const due = { bodies: new Set(), findings: false, focus: false, model: false, steel: false };
let focus = { elements: new Set(), ids: new Set() };
let held = null, isMoved = false, isRequested = false, steelTimer;

export const camera = renderer && start();

/** Where a point of the model is in the window, as [x, y]. */
export function placeOf(point) {
  const { left, top } = overlay.getBoundingClientRect(), [x, y] = camera.project(point);
  return [left + x, top + y];
}

function rendererIfPossible() {
  const canvas = h("canvas"), context = canvas.getContext("webgl2", { antialias: true, alpha: false });
  if (context) return new THREE.WebGLRenderer({ canvas, context });
  const advice = "Turn on graphics acceleration in its settings, or open this link in another browser. All findings and calculations work without it.";
  fill(view, h("div.plain", h("h2", "This browser has no WebGL 2, so it cannot show the building"), h("p", advice)));
  return null;
}

function start() {
  const button = (name, title, onclick) => h("button", { title, onclick }, name);
  const turn = (side) => () => {
    const towards = new THREE.Vector3(...side).normalize(), chosen = current("selection");
    if (chosen) frameChoice(camera, chosen, current("details"), towards);
    else frameAll(camera, towards);
    isMoved = true;
  };
  const whole = button("Show all", "Show the whole building", () => (select(null), frameAll(camera, new THREE.Vector3(...SIDES["3D"]).normalize())));
  const sides = Object.entries(SIDES).slice(1).map(([name, side]) => button(name, `Look from the ${name.toLowerCase()}`, turn(side)));
  const hint = h("div.hint", "Drag to turn · right-drag to pan · scroll to zoom");
  fill(view, renderer.domElement, overlay, ring, h("div.sides", whole, sides), hint, blank, legend, tooltip);

  const made = new Camera(overlay, () => {
    // Choosing the steel to draw waits until the camera rests.
    clearTimeout(steelTimer);
    steelTimer = setTimeout(() => request({ steel: true }), 80);
    request({ model: true });
  });
  made.controls.addEventListener("start", () => ((isMoved = true), (hint.hidden = true)));
  on("selection", (chosen) => chosen && (hint.hidden = true));
  listen(view, overlay, made, hold);
  new ResizeObserver(resize).observe(view);
  renderer.domElement.addEventListener("webglcontextrestored", () => request({ model: true }));
  queueMicrotask(follow);
  return made;
}

function hold(point) {
  if (!point !== !held) request();
  held = point;
  ring.hidden = !point;
  if (point) ring.style.translate = camera.project(point).map((pixels) => `${pixels}px`).join(" ");
}

function follow() {
  on("bodies", (rows, keys) => {
    keys.forEach((key) => due.bodies.add(key));
    // Another model: its camera starts afresh.
    if (!rows.size) isMoved = false;
    withDetails({ findings: true, focus: true });
  });
  on("elements", () => withDetails({ findings: true }));
  on("filter", () => request({ findings: true }));
  on("moving", (isMoving) => isMoving || request());
  on("selection", () => request({ focus: true }));
  on("details", (details) => {
    const chosen = current("selection");
    showLegend(legend, shownFigures());
    if (chosen?.zoom) frameChoice(camera, chosen, details);
    if (chosen) (chosen.zoom = false), (isMoved = true);
    request();
  });
  on("preview", (preview) => {
    showLegend(legend, shownFigures());
    if (preview?.zoom) frameChoice(camera, { element: current("selection").element }, preview);
    request();
  });
  on("highlight", ({ zoom }) => {
    if (zoom) frameBodies(camera, highlighted().flatMap(({ bodies }) => bodies)), (isMoved = true);
    request({ focus: true });
  });
  // Once it has its verdicts, no later export moves the camera.
  on("summary", (summary) => (isMoved ||= Boolean(summary) && isFramed));
  for (const topic of ["summary", "state"]) on(topic, () => isFramed || request());
}

/** Proposed anchors take the place of the selection's drawing. */
const shownFigures = () => (current("preview")?.figures.length ? current("preview") : current("selection") && current("details"))?.figures ?? [];

/** By element, the bodies that the topic `highlight` names. */
function highlighted() {
  const ids = current("highlight")?.ids;
  if (!ids?.size) return [];
  const found = [...table("bodies")].map(([key, { bodies }]) => ({ key, bodies: ids.has(key) ? bodies : bodies.filter(([id]) => ids.has(id)) }));
  return found.filter(({ bodies }) => bodies.length);
}

function resize() {
  camera.resize();
  const ratio = Math.min(devicePixelRatio, 2);
  renderer.setPixelRatio(ratio);
  renderer.setSize(camera.width, camera.height, false);
  Object.assign(overlay, { width: camera.width * ratio, height: camera.height * ratio });
  Object.assign(due, { model: true, steel: true });
  // At once, or the cleared canvas would flash.
  draw();
}

function request(what = {}) {
  Object.assign(due, what);
  if (!isRequested) requestAnimationFrame(draw);
  isRequested = true;
  view.setAttribute("aria-busy", true);
}

/** In a drag the details follow at once, and one picture does for both. */
function withDetails(what) {
  if (current("moving")) Object.assign(due, what);
  else request(what);
}

let isFramed = false;

const hasBodies = () => [...table("bodies").values()].some(({ bodies }) => bodies.length);

function whyBlank() {
  if (isFramed) return "";
  if (current("summary")) return "There is nothing to draw. The model has no concrete and no anchors that castin can read, or the service is too old to send them.";
  return current("state")?.activity ? "Reading the model …" : "";
}

function catchUp() {
  if (due.bodies.size && (rebuild(due.bodies) || !isFramed || !table("bodies").size)) {
    measureSite(camera);
    if (!isMoved || !isFramed) frameAll(camera, new THREE.Vector3(...SIDES["3D"]).normalize(), true);
    isFramed = hasBodies();
    isMoved ||= isFramed && Boolean(current("summary"));
  }
  if (due.findings) {
    const shown = isFiltered() && new Set(matching().map(({ key }) => key));
    tint((key) => (!shown || shown.has(key) ? table("elements").get(key)?.status : null));
    gatherMarkers();
    gather();
  }
  if (due.focus) {
    const chosen = current("selection"), marked = highlighted();
    const keys = [...new Set([...(chosen ? [chosen.element] : []), ...marked.slice(0, MOST_PICKED_OUT).map(({ key }) => key)])];
    const isPart = table("bodies").get(chosen?.element)?.bodies.some(([id, role]) => id === chosen.anchor && role !== "anchor");
    focus = { elements: new Set(keys), ids: new Set([...(current("highlight")?.ids ?? []), ...(isPart ? [chosen.anchor] : [])]) };
    pickOut(keys);
  }
}

function drawModel() {
  catchUp();
  camera.prepare();
  if (due.findings || due.focus || due.steel) due.model = showSteel(camera, focus) || due.model || due.findings || due.focus;
  if (due.model) renderer.render(scene, camera.lens);
  Object.assign(due, { bodies: new Set(), findings: false, focus: false, model: false, steel: false });
}

function draw() {
  isRequested = false;
  // In a drag the building waits for a pause, or it would hold up the verdict.
  const isPutOff = Boolean(current("moving") && due.findings && !due.model);
  if (isPutOff) gatherMarkers();
  else drawModel();

  const pen = overlay.getContext("2d"), ratio = overlay.width / camera.width, chosen = current("selection");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, camera.width, camera.height);
  const labels = new Labels(pen), figures = shownFigures();
  const writeFigures = drawFigures(pen, labels, camera, figures);
  const writeMarkers = drawMarkers(pen, labels, camera, focus, chosen, held);
  writeFigures();
  writeMarkers();
  blank.textContent = whyBlank();
  view.dataset.elements = table("bodies").size - table("bodies").has("");
  view.setAttribute("aria-busy", isRequested || isPutOff);
}
