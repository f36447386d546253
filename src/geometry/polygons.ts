import { difference, FillRule, intersect as intersection, type Path64, trimCollinear, union } from "clipper2-ts";
import { fromGrid, toGrid } from "./grid.js";
import { linesOf } from "./line.js";
import type { Ring } from "./structure.js";

// Outlines run anticlockwise and holes clockwise. Those of one list may overlap; a point is in if any covers it.
// The results lie on the grid, cross nowhere and have no needless points.

export const rectangle = (x0: number, x1: number, y0: number, y1: number): Ring => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];

/** The image in the plane y = 0. */
export const mirrored = (ring: Ring): Ring => ring.map(([x, y]) => [x, -y] as const).reverse();

/** Holes count as negative. */
export function areaOf(rings: readonly Ring[]): number {
  let twice = 0;
  for (const ring of rings) {
    const [x, y] = ring[0];
    for (let i = 2; i < ring.length; i++) {
      twice += (ring[i - 1][0] - x) * (ring[i][1] - y) - (ring[i][0] - x) * (ring[i - 1][1] - y);
    }
  }
  return twice / 2;
}

export const perimeterOf = (rings: readonly Ring[]): number =>
  rings.flatMap(linesOf).reduce((sum, { length }) => sum + length, 0);

const toPaths = (rings: readonly Ring[]): Path64[] =>
  rings.map((ring) => ring.map(([x, y]) => ({ x: toGrid(x), y: toGrid(y) })));

const toRings = (paths: Path64[]): Ring[] =>
  paths
    .map((path) => trimCollinear(path))
    .filter((path) => path.length >= 3)
    .map((path) => path.map(({ x, y }) => [fromGrid(x), fromGrid(y)]));

export const unite = (shapes: readonly Ring[]): Ring[] => toRings(union(toPaths(shapes), FillRule.Positive));

export const subtract = (shapes: readonly Ring[], cuts: readonly Ring[]): Ring[] =>
  toRings(difference(toPaths(shapes), toPaths(cuts), FillRule.Positive));

export const intersect = (shapes: readonly Ring[], window: readonly Ring[]): Ring[] =>
  toRings(intersection(toPaths(shapes), toPaths(window), FillRule.Positive));
