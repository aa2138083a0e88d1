// Mouse, touch and keyboard, as moves of a camera.

/** A press that strays less, in pixels, is a click. */
const CLICK_SLACK = 5;
const DEGREES_A_PIXEL = 0.4;
const KEY_STEP = { pixels: 24, degrees: 10 };
export const ZOOM_STEP = 1.5;
/** @type {Record<string, number[] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @typedef {object} Steered
 * @property {import("./camera.js").Camera} camera
 * @property {() => void} moved is called after each move of the camera
 * @property {(pixel: number[] | null, byKeyboard?: boolean) => void} pointAt
 * @property {(pixel: number[], event: MouseEvent | KeyboardEvent) => void} chooseAt
 */

/** @param {number} dimension */
export function instructions(dimension) {
  return dimension === 3
    ? "Drag or use the arrow keys to turn, and with Shift to move. Scroll, pinch or press + and " +
        "− to zoom. X, Y and Z look along an axis, and 0 shows all."
    : "Drag or use the arrow keys to move. Scroll, pinch or press + and − to zoom. 0 shows all.";
}

/** @param {HTMLElement} element @param {MouseEvent} event */
function pixelOf(element, { clientX, clientY }) {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** @param {number[]} a @param {number[]} b */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @param {HTMLElement} element @param {Steered} scene */
function followPointers(element, scene) {
  /** @type {Map<number, number[]>} where each finger or held mouse last moved the camera */
  const held = new Map();
  let dragged = false;
  element.addEventListener("pointerdown", (event) => {
    if (event.button === 2) return;
    element.setPointerCapture(event.pointerId);
    held.set(event.pointerId, pixelOf(element, event));
    dragged = held.size > 1;
  });
  element.addEventListener("pointermove", (event) => {
    const [before, now] = [held.get(event.pointerId), pixelOf(element, event)];
    if (!before) return scene.pointAt(now);
    if (!dragged && distance(before, now) < CLICK_SLACK) return;
    dragged = true;
    const { camera } = scene;
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    const other = [...held.values()].find((pixel) => pixel !== before);
    if (other) {
      const between = now.map((x, k) => (x + other[k]) / 2);
      camera.pan(dx / 2, dy / 2);
      camera.magnify((distance(now, other) + 1) / (distance(before, other) + 1), between);
    } else if (camera.dimension === 3 && !event.shiftKey && event.buttons === 1) {
      camera.turn(DEGREES_A_PIXEL * dx, DEGREES_A_PIXEL * dy);
    } else {
      camera.pan(dx, dy);
    }
    held.set(event.pointerId, now);
    scene.pointAt(null);
    scene.moved();
  });
  element.addEventListener("pointerup", (event) => {
    if (!held.delete(event.pointerId) || dragged) return;
    scene.pointAt(pixelOf(element, event));
    scene.chooseAt(pixelOf(element, event), event);
  });
  element.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
  // What a finger has pointed at stays, or it could never be read.
  element.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") scene.pointAt(null);
  });
}

/** Whether the key means something. @param {Steered["camera"]} camera @param {KeyboardEvent} e */
function moveByKey(camera, { key, shiftKey }) {
  const arrow = ARROWS[key];
  const axis = ["x", "y", "z"].indexOf(key.toLowerCase());
  if (arrow && camera.dimension === 3 && !shiftKey) {
    camera.turn(KEY_STEP.degrees * arrow[0], KEY_STEP.degrees * arrow[1]);
  } else if (arrow) camera.pan(-KEY_STEP.pixels * arrow[0], -KEY_STEP.pixels * arrow[1]);
  else if (key === "+" || key === "=") camera.magnify(ZOOM_STEP);
  else if (key === "-" || key === "_") camera.magnify(1 / ZOOM_STEP);
  else if (key === "0" || key === "Home") camera.reset();
  else if (axis >= 0 && camera.dimension === 3) camera.lookAlong(axis);
  else return false;
  return true;
}

/**
 * The keyboard points at the middle of the picture.
 *
 * @param {HTMLElement} element
 *
 * @param {Steered} scene
 */
export function steer(element, scene) {
  followPointers(element, scene);
  const onWheel = (/** @type {WheelEvent} */ event) => {
    // Until the picture is clicked, the wheel scrolls the page. A touchpad's pinch comes with Ctrl.
    if (document.activeElement !== element && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    scene.camera.magnify(2 ** -Math.max(Math.min(pixels / 300, 1), -1), pixelOf(element, event));
    scene.moved();
  };
  element.addEventListener("wheel", onWheel, { passive: false });
  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Enter" || event.key === " ") scene.chooseAt(scene.camera.middle, event);
    else if (moveByKey(scene.camera, event)) scene.moved();
    else return;
    event.preventDefault();
    scene.pointAt(scene.camera.middle, true);
  });
  element.addEventListener("focus", () => {
    if (element.matches(":focus-visible")) scene.pointAt(scene.camera.middle, true);
  });
  element.addEventListener("blur", () => scene.pointAt(null));
}
