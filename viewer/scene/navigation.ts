// Moving the camera by mouse, touch and keys.
import { type Camera, orbited, panned, zoomed } from "./camera.js";

const DEGREES_PER_PIXEL = 0.35;
const KEY_PIXELS = 30;
const KEY_ZOOM = 1.25;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const dragged = (camera: Camera, pan: boolean, x: number, y: number): Camera =>
  pan ? panned(camera, x, y) : orbited(camera, x * DEGREES_PER_PIXEL, y * DEGREES_PER_PIXEL);

export function navigate(element: HTMLElement, move: (change: (camera: Camera) => Camera) => void): void {
  const pointers = new Map<number, [number, number]>();
  element.addEventListener("pointerdown", (event) => {
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  });
  element.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  element.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y, shiftKey, buttons }) => {
    const before = pointers.get(pointerId);
    if (!before) return;
    pointers.set(pointerId, [x, y]);
    const [dx, dy] = [x - before[0], y - before[1]];
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    if (!other) return move((camera) => dragged(camera, shiftKey || buttons !== 1, dx, dy));
    const spread = ([px, py]: number[]): number => Math.max(1, Math.hypot(px - other[0], py - other[1]));
    const middle = [(x + other[0]) / 2, (y + other[1]) / 2] as const;
    move((camera) => zoomed(panned(camera, dx / 2, dy / 2), spread([x, y]) / spread(before), ...middle));
  });
  element.addEventListener("contextmenu", (event) => event.preventDefault());
  const wheel = (event: WheelEvent): void => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    move((camera) => zoomed(camera, Math.exp(-0.002 * pixels), event.offsetX, event.offsetY));
  };
  element.addEventListener("wheel", wheel, { passive: false });
  element.addEventListener("keydown", (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const arrow = ARROWS[key];
    if (ctrlKey || metaKey || altKey) return;
    if (arrow) move((camera) => dragged(camera, shiftKey, arrow[0] * KEY_PIXELS, arrow[1] * KEY_PIXELS));
    else if (["+", "=", "-"].includes(key)) move((camera) => zoomed(camera, key === "-" ? 1 / KEY_ZOOM : KEY_ZOOM));
    else return;
    event.preventDefault();
  });
}
