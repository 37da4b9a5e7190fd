// A marker for each finding: a square fails, a triangle is not checked, a disc passes.
import { byUrgency, filter, matching } from "../findings/filter.js";
import { cssColour } from "./materials.js";

const RADIUS = 6;
const REACH = 11;
// More than these on the screen are drawn smaller, and only failures get their numbers.
const MANY = 60;
// More passes than these would hide the building, whose tint says the same.
const MOST_PASSES = 400;

let markers = [];
let onScreen = [];

/** After the findings or their filter have changed. */
export function gatherMarkers() {
  markers = matching().flatMap(({ key, findings }) => findings.filter(({ marker }) => marker).map((finding) => ({ key, finding })));
  markers.sort((a, b) => byUrgency(a.finding, b.finding));
}

function trace(pen, status, [x, y], r) {
  if (status === "FAIL") return pen.rect(x - r * 0.9, y - r * 0.9, r * 1.8, r * 1.8);
  if (status === "PASS") return pen.moveTo(x + r * 0.9, y), pen.arc(x, y, r * 0.9, 0, 2 * Math.PI);
  pen.moveTo(x, y - r * 1.2);
  pen.lineTo(x + r * 1.15, y + r * 0.85);
  pen.lineTo(x - r * 1.15, y + r * 0.85);
  pen.closePath();
}

function paint(pen, some, radius) {
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: radius / 2, lineJoin: "round" });
  // The worst last, and so on top.
  for (const status of ["PASS", "NOT_CHECKED", "FAIL"]) {
    pen.fillStyle = cssColour(status);
    for (const { finding, at } of some) {
      if (finding.status !== status) continue;
      pen.beginPath();
      trace(pen, status, at, radius);
      pen.stroke();
      pen.fill();
    }
  }
}

/**
 * While the selected anchor is `held`, its ring goes with the pointer. A verdict stays where it was found.
 * Returns a step that writes the markers' numbers.
 */
export function drawMarkers(pen, labels, camera, focus, chosen, held) {
  const isChosen = ({ key, finding }) => key === chosen?.element && finding.id === chosen.anchor;
  const stands = ({ key }) => !focus.elements.size || focus.elements.has(key);
  // Of markers in one place only the worst is drawn, so a pass never hides a failure.
  const cells = new Set();
  onScreen = [];
  for (const marker of markers) {
    const at = camera.project(marker.finding.marker[0]);
    if (at[0] < -RADIUS || at[1] < -RADIUS || at[0] > camera.width + RADIUS || at[1] > camera.height + RADIUS) continue;
    const cell = 2 * (Math.round(at[0] / 8) * 8192 + Math.round(at[1] / 8)) + stands(marker);
    if (cells.has(cell) && !isChosen(marker)) continue;
    cells.add(cell);
    onScreen.push({ ...marker, at, stands: stands(marker), isChosen: isChosen(marker) });
  }
  const isPlain = ({ finding, stands }) => finding.status === "PASS" && !(stands && chosen);
  const hidesPasses = filter.status !== "PASS" && onScreen.filter(isPlain).length > MOST_PASSES;
  if (hidesPasses) onScreen = onScreen.filter((marker) => !isPlain(marker));
  const front = onScreen.filter((marker) => marker.stands), isCrowded = front.length > MANY;
  pen.setLineDash([]);
  pen.globalAlpha = 0.3;
  paint(pen, onScreen.filter((marker) => !marker.stands), RADIUS * 0.6);
  pen.globalAlpha = 1;
  paint(pen, front, isCrowded ? RADIUS * 0.75 : RADIUS);
  for (const marker of front.filter((each) => each.isChosen && !held)) {
    pen.beginPath();
    pen.arc(...marker.at, REACH, 0, 2 * Math.PI);
    Object.assign(pen, { strokeStyle: cssColour("accent"), lineWidth: 2.5 }).stroke();
  }
  const isNumbered = ({ finding, isChosen }) => finding.marker[1] && (chosen?.anchor ? isChosen : finding.status === "FAIL" || (chosen && !isCrowded));
  for (const marker of front) {
    if (marker.finding.status === "FAIL" || (chosen && !isCrowded)) labels.reserve(marker.at, 2 * (marker.isChosen ? REACH : RADIUS), 2 * RADIUS);
  }
  return () => {
    if (hidesPasses && !chosen) labels.write("Zoom in to see the markers that pass", [[camera.width / 2, camera.height - 20]], cssColour("muted"));
    for (const { finding, at: [x, y], isChosen } of front.filter(isNumbered).slice(0, MANY / 2)) {
      const text = finding.marker[1], aside = labels.widthOf(text) / 2 + (isChosen ? REACH : RADIUS) + 2;
      const colours = finding.status === "NOT_CHECKED" ? ["#3d2900", cssColour(finding.status)] : ["#fff", cssColour(finding.status)];
      labels.write(text, [[x + aside, y], [x - aside, y]], ...colours);
    }
  };
}

/** The marker under a pixel, as { key, finding, isChosen }. Those that stand out go first. */
export function markerAt([x, y]) {
  const distance = ({ at }) => Math.hypot(at[0] - x, at[1] - y);
  const near = onScreen.filter((marker) => distance(marker) <= (marker.stands ? REACH : RADIUS));
  return near.sort((a, b) => b.stands - a.stands || distance(a) - distance(b))[0];
}
