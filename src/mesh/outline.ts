import type { Point, Ring, Structure } from "../geometry/structure.js";

/** A straight line of the plan that the mesh must follow. */
export interface Segment {
  from: Point;
  to: Point;
  length: number;
  /** Unit vector from `from` to `to`. */
  direction: Point;
  /** Height of the sheet whose edge this is; null for a side of the box, which spans all heights. */
  z: number | null;
}

function segment(from: Point, to: Point, z: number | null): Segment {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  return { from, to, length, direction: [(to[0] - from[0]) / length, (to[1] - from[1]) / length], z };
}

/** How far along the segment's line the foot of the perpendicular from (x, y) lies. */
export const along = (s: Segment, x: number, y: number): number =>
  (x - s.from[0]) * s.direction[0] + (y - s.from[1]) * s.direction[1];

/** The signed distance of (x, y) from the segment's line, positive on its left. */
export const across = (s: Segment, x: number, y: number): number =>
  (y - s.from[1]) * s.direction[0] - (x - s.from[0]) * s.direction[1];

export const pointAt = (s: Segment, distance: number): Point => [
  s.from[0] + distance * s.direction[0],
  s.from[1] + distance * s.direction[1],
];

export function distanceTo(s: Segment, x: number, y: number): number {
  const t = along(s, x, y);
  const beyond = t < 0 ? t : t > s.length ? t - s.length : 0;
  const side = across(s, x, y);
  return Math.sqrt(beyond * beyond + side * side);
}

export const samePoint = (a: Point, b: Point): boolean => a[0] === b[0] && a[1] === b[1];

/** Whether (x, y) lies inside an odd number of rings. */
export function isInside(rings: readonly Ring[], x: number, y: number): boolean {
  let inside = false;
  for (const ring of rings) {
    for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
      const a = ring[i];
      const b = ring[j];
      if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0])) inside = !inside;
    }
  }
  return inside;
}

/** The free edges of the metal: all but those that lie in a side of the box. */
export function metalEdges({ sheets, x, y }: Structure): Segment[] {
  const inSide = (a: Point, b: Point): boolean =>
    (a[0] === b[0] && x.includes(a[0])) || (a[1] === b[1] && y.includes(a[1]));
  return sheets.flatMap(({ rings, z }) =>
    rings.flatMap((ring) =>
      ring.flatMap((from, i) => {
        const to = ring[(i + 1) % ring.length];
        return inSide(from, to) ? [] : [segment(from, to, z)];
      }),
    ),
  );
}

/** The four sides of the box, anticlockwise. */
export function boxSides({ x, y }: Structure): Segment[] {
  const corners: Point[] = [
    [x[0], y[0]],
    [x[1], y[0]],
    [x[1], y[1]],
    [x[0], y[1]],
  ];
  return corners.map((corner, i) => segment(corner, corners[(i + 1) % 4], null));
}
