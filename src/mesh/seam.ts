import type { Structure } from "../geometry/structure.js";
import { LONGEST_STEP } from "./extrude.js";
import { outline } from "./outline.js";
import { buildSizing, cellsSpanned, type Grading } from "./sizing.js";
import { subdivide } from "./subdivide.js";

/** A column of a seam: its heights, and its cell size, by which columns take turns as they are raised. */
export interface SeamColumn {
  y: number;
  heights: Set<number>;
  thin: number;
}

/** The vertices that a piece must have in the sides `x`, where it meets its neighbours, and no others. */
export interface Seams {
  x: number[];
  columns: SeamColumn[];
}

const ascending = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

/** The fixed points, with as many between them as the sizes ask for, and at least one where `needsMiddle`. */
function filled(
  fixed: number[],
  size: (at: number) => number,
  needsMiddle: (from: number, to: number) => boolean = () => false,
): number[] {
  return fixed.flatMap((from, i) => {
    if (i + 1 === fixed.length) return [from];
    const length = fixed[i + 1] - from;
    const cuts = subdivide(length, (t) => size(from + t));
    if (cuts.length === 0 && needsMiddle(from, fixed[i + 1])) cuts.push(length / 2);
    return [from, ...cuts.map((cut) => from + cut)];
  });
}

/** One triangulation for all the sides in which the pieces of a row meet, as fine as any of them wants it there. */
export function planSeams(pieces: readonly Structure[], grading: Grading): Seams[] {
  const sides = pieces.map(({ x }, i) => x.slice(i > 0 ? 0 : 1, i + 1 < pieces.length ? 2 : 1));
  const sizings = pieces.map((piece) => buildSizing(piece, outline(piece), grading));
  const wanted = (y: number, z: number, step: [dy: number, dz: number]): number =>
    1 / Math.max(...sizings.flatMap(({ at }, i) => sides[i].map((x) => cellsSpanned(at(x, y, z), 0, ...step))));
  const wide = (y: number): number => wanted(y, 0, [1, 0]);
  const tall = (y: number, z: number): number => wanted(y, z, [0, 1]);

  const [{ x, y: span, slabs }] = pieces;
  const edges = sizings[0].edges.flatMap(({ from, to }) => [from, to].flatMap((end) => (end[0] === x[1] ? end[1] : [])));
  const stations = filled(ascending([...span, ...edges]), wide, (...ends) => ends.every((y) => edges.includes(y)));

  const planes = ascending(slabs.flatMap(({ bottom, top }) => [bottom, top]));
  const finest = (z: number): number => Math.min(...edges.map((y) => tall(y, z)));
  // The cells around a metal edge are square.
  const first = [-finest(0), finest(0)].filter((z) => planes.some((plane) => plane / z > 1) && planes.every((plane) => Math.abs(plane / z - 1) > 0.4));
  const ladder = filled(ascending([...planes, ...first]), finest);
  const columns = stations.map((y, i): SeamColumn => {
    const heights = new Set([0]);
    for (const rungs of [ladder.filter((z) => z > 0), ladder.filter((z) => z < 0).reverse()]) {
      let last = 0;
      rungs.forEach((z, rung) => {
        if (!planes.includes(z) && Math.abs(rungs[rung + 1] - last) <= LONGEST_STEP * tall(y, last)) return;
        heights.add(z);
        last = z;
      });
    }
    // No two are alike, so that their turns do not depend on a piece's numbering.
    return { y, heights, thin: wide(y) * (1 + 1e-9 * i) };
  });
  return sides.map((at) => ({ x: at, columns }));
}
