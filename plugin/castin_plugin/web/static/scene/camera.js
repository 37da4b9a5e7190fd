// A parallel view with Z up, as in a CAD program. It works in the model's own millimetres.
import { OrbitControls, THREE } from "../three.js";

export const SIDES = { "3D": [0.55, -0.75, 0.55], Top: [0, -0.0001, 1], Front: [0, -1, 0], Side: [1, 0, 0] };
const FLIGHT_MS = 350;

export class Camera {
  /** `onChange` is called whenever it has moved. */
  constructor(surface, onChange) {
    this.surface = surface;
    this.onChange = onChange;
    this.lens = new THREE.OrthographicCamera();
    this.lens.up.set(0, 0, 1);
    // How far the model reaches, and so how much lies in front of the target and behind it.
    this.reach = 1e4;
    this.lens.position.set(...SIDES["3D"]).setLength(this.reach);
    this.lens.zoom = 0.05;
    this.controls = new OrbitControls(this.lens, surface);
    this.controls.mouseButtons.MIDDLE = THREE.MOUSE.PAN;
    Object.assign(this.controls, { zoomToCursor: true, zoomSpeed: 2, minZoom: 1e-5, maxZoom: 20 });
    this.controls.addEventListener("change", onChange);
    this.controls.addEventListener("start", () => (this.flight = null));
    this.target = this.controls.target;
    this.resize();
  }

  /** Pixels for each millimetre. */
  scale() {
    return this.lens.zoom;
  }

  /** The unit vector from the target towards the viewer. */
  side() {
    return this.lens.position.clone().sub(this.target).normalize();
  }

  resize() {
    this.width = Math.max(this.surface.clientWidth, 1);
    this.height = Math.max(this.surface.clientHeight, 1);
    Object.assign(this.lens, { left: -this.width / 2, right: this.width / 2, top: this.height / 2, bottom: -this.height / 2 });
    this.prepare();
  }

  /** Before drawing or projecting. */
  prepare() {
    const depth = 2 * Math.max(this.reach, this.height / this.scale());
    const distance = this.lens.position.distanceTo(this.target);
    Object.assign(this.lens, { near: distance - depth, far: distance + depth });
    this.lens.updateProjectionMatrix();
    this.lens.updateMatrixWorld();
  }

  /** Where a point [x, y, z] is in the view, as [right, down] in pixels. */
  project([x, y, z]) {
    const e = this.lens.matrixWorld.elements, scale = this.lens.zoom;
    (x -= e[12]), (y -= e[13]), (z -= e[14]);
    return [this.width / 2 + scale * (x * e[0] + y * e[1] + z * e[2]), this.height / 2 - scale * (x * e[4] + y * e[5] + z * e[6])];
  }

  sees({ center, radius }) {
    const [x, y] = this.project([center.x, center.y, center.z]), margin = radius * this.scale();
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  }

  /** Through a pixel, from in front of all that is drawn. */
  rayAt([x, y]) {
    const origin = new THREE.Vector3((x - this.width / 2) / this.scale(), (this.height / 2 - y) / this.scale(), -this.lens.near);
    return new THREE.Ray(origin.applyMatrix4(this.lens.matrixWorld), this.side().negate());
  }

  /** Turns about this depth from now on. The picture stays as it is. */
  pivotAt(point) {
    const side = this.side(), shift = side.multiplyScalar(point.clone().sub(this.target).dot(side));
    this.target.add(shift);
    this.lens.position.add(shift);
  }

  /** Shows all these points [x, y, z] with a margin, seen from `side`. */
  frame(points, side = this.side(), { atOnce = false, margin = 1.15 } = {}) {
    if (!points.length) return;
    const turn = new THREE.Matrix4().lookAt(side, new THREE.Vector3(), this.lens.up), back = turn.clone().transpose();
    const box = new THREE.Box3(), point = new THREE.Vector3();
    for (const each of points) box.expandByPoint(point.set(...each).applyMatrix4(back));
    const size = box.getSize(new THREE.Vector3()).multiplyScalar(margin).addScalar(100);
    this.fly(box.getCenter(point).applyMatrix4(turn), Math.min(this.width / size.x, this.height / size.y), side, atOnce);
  }

  fly(target, scale, side, atOnce) {
    const from = { target: this.target.clone(), scale: this.scale(), side: this.side() };
    const turn = new THREE.Quaternion().setFromUnitVectors(from.side, side.clone().normalize());
    const start = performance.now(), flight = (this.flight = {});
    const isStill = atOnce || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const step = () => {
      if (flight !== this.flight) return;
      const time = isStill ? 1 : Math.min((performance.now() - start) / FLIGHT_MS, 1), share = time * (2 - time);
      // The view's width changes evenly, so the target stays in sight on the way.
      this.lens.zoom = 1 / THREE.MathUtils.lerp(1 / from.scale, 1 / scale, share);
      this.target.lerpVectors(from.target, target, share);
      this.lens.position.copy(from.side).applyQuaternion(new THREE.Quaternion().slerp(turn, share)).setLength(1e4).add(this.target);
      this.controls.update();
      this.prepare();
      this.onChange();
      if (time < 1) requestAnimationFrame(step);
    };
    step();
  }
}
