// The colours of the 3D view, and its one shader: flat faces, lit from the camera's upper left.
import { THREE } from "../three.js";

const styles = getComputedStyle(document.documentElement);
export const cssColour = (name) => styles.getPropertyValue(`--${name}`).trim();

/** [r, g, b] from 0 to 1, as the screen shows it. */
export const rgb = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);

const vertexShader = `
  attribute vec3 tint;
  varying vec3 seen, colour;
  void main() {
    vec4 point = vec4(position, 1.0);
    #ifdef USE_INSTANCING
      point = instanceMatrix * point;
    #endif
    // From the object's own origin: the camera is too far away for these small differences.
    seen = mat3(modelViewMatrix) * point.xyz;
    colour = tint;
    gl_Position = projectionMatrix * modelViewMatrix * point;
  }`;

const fragmentShader = `
  uniform float alpha;
  varying vec3 seen, colour;
  void main() {
    vec3 across = cross(normalize(dFdx(seen)), normalize(dFdy(seen)));
    float light = max(dot(across / max(length(across), 1e-6), vec3(-0.35, 0.72, 0.6)), 0.0);
    gl_FragColor = vec4(colour * (0.76 + 0.28 * light), alpha);
  }`;

export const shaded = (alpha, more) =>
  new THREE.ShaderMaterial({ vertexShader, fragmentShader, uniforms: { alpha: { value: alpha } }, transparent: true, depthWrite: false, ...more });

const darkest = { blending: THREE.CustomBlending, blendEquation: THREE.MinEquation };

/** Lines that lie on each other get no darker, or a ribbed roof would be black. */
export const line = (color, more) => new THREE.LineBasicMaterial({ color, transparent: true, depthWrite: false, ...darkest, ...more });
