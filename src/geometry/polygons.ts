import { difference, FillRule, isPositive, type Path64, trimCollinear } from "clipper2-ts";
import { fromGrid, toGrid } from "./grid.js";
import type { Ring } from "./structure.js";

export const rectangle = (x0: number, x1: number, y0: number, y1: number): Ring => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

/** The image in the plane y = 0. */
export const mirrored = (ring: Ring): Ring => ring.map(([x, y]) => [x, -y]);

function toPath(ring: Ring): Path64 {
  const path = ring.map(([x, y]) => ({ x: toGrid(x), y: toGrid(y) }));
  return isPositive(path) ? path : path.reverse();
}

/** The outlines, on the grid and without needless points, of what is in any of `shapes` and in none of `cuts`. */
export function subtract(shapes: readonly Ring[], cuts: readonly Ring[]): Ring[] {
  return difference(shapes.map(toPath), cuts.map(toPath), FillRule.NonZero)
    .map((path) => trimCollinear(path))
    .filter((path) => path.length >= 3)
    .map((path) => path.map(({ x, y }) => [fromGrid(x), fromGrid(y)]));
}
