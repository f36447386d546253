import type { Point, Structure } from "../geometry/structure.js";
import { distanceTo, metalEdges, type Segment, samePoint } from "./outline.js";

/** How fine a mesh is. All but `largest` are pure numbers, so one grading suits any geometry. */
export interface Grading {
  /** Size of the first cell across a metal edge, as a share of the narrowest gap or strip beside it; at most 1/2. */
  edge: number;
  /** Size of the cells at a right-angled corner, in first cells. */
  corner: number;
  /** Growth of the cell size per unit of distance from an edge. */
  growth: number;
  /** The same for the distance from a corner. */
  cornerGrowth: number;
  /** Upper limit on the cell size, m. */
  largest: number;
}

/** The cell wanted at a point: long in `direction`, which lies in the plane, and thin across it and in z. */
export interface CellSize {
  direction: Point;
  long: number;
  thin: number;
}

export interface Sizing {
  edges: Segment[];
  /** The first cell size across each edge. */
  firstCells: number[];
  /** The wanted cell at each height over the point (x, y). */
  column(x: number, y: number): (z: number) => CellSize;
}

/** A place of singular field, and the cell size there. */
interface Source {
  z: number;
  size: number;
  growth: number;
  distance(x: number, y: number): number;
  /** Of an edge; a corner has none. */
  direction?: Point;
}

const meets = (a: Segment, b: Segment): boolean => samePoint(a.to, b.from) || samePoint(a.from, b.to);

const separation = (a: Segment, b: Segment): number =>
  Math.hypot(
    Math.min(distanceTo(a, ...b.from), distanceTo(a, ...b.to), distanceTo(b, ...a.from), distanceTo(b, ...a.to)),
    (a.z ?? 0) - (b.z ?? 0),
  );

/** Whether `other` runs beside `edge` the opposite way, as the two sides of a gap or of a strip do. */
const opposes = (edge: Segment, other: Segment): boolean =>
  edge.direction[0] * other.direction[0] + edge.direction[1] * other.direction[1] < -0.5;

/** The width of the narrowest gap, strip or layer beside an edge, over which r^(−1/2) describes the field. */
function featureWidth(edge: Segment, edges: Segment[], structure: Structure): number {
  let width = structure.y[1] - structure.y[0];
  const [x, y] = [(edge.from[0] + edge.to[0]) / 2, (edge.from[1] + edge.to[1]) / 2];
  for (const other of edges) {
    if (other === edge || meets(edge, other)) continue;
    // An edge that comes near at one end only is resolved by its own corner, not by thinning all of this one.
    const apart = separation(edge, other);
    if (distanceTo(other, x, y) < 1.5 * apart && (opposes(edge, other) || other.length > apart)) {
      width = Math.min(width, apart);
    }
  }
  for (const wall of structure.y) {
    if (Math.abs(edge.direction[1]) < 0.5) width = Math.min(width, 2 * Math.abs(y - wall));
  }
  for (const slab of structure.slabs) {
    for (const z of [slab.bottom, slab.top]) if (z !== edge.z) width = Math.min(width, 2 * Math.abs(z - (edge.z ?? 0)));
  }
  return width;
}

function cornerSources(edges: Segment[], firstCells: number[], structure: Structure, grading: Grading): Source[] {
  const sources: Source[] = [];
  edges.forEach((edge, i) => {
    const next = edges.findIndex((other) => other.z === edge.z && samePoint(edge.to, other.from));
    const turn = (other: Point): number =>
      Math.acos(Math.max(-1, Math.min(1, edge.direction[0] * other[0] + edge.direction[1] * other[1])));
    const corner = (at: Point, size: number, angle: number): void => {
      // The corner's own singularity fades with its angle.
      const weakness = Math.max(1, Math.PI / 2 / angle);
      sources.push({
        z: edge.z ?? 0,
        size: grading.corner * size * weakness,
        growth: grading.cornerGrowth * weakness,
        distance: (x, y) => Math.sqrt((x - at[0]) ** 2 + (y - at[1]) ** 2),
      });
    };
    if (next >= 0) corner(edge.to, Math.min(firstCells[i], firstCells[next]), turn(edges[next].direction));
    // An edge that meets a side wall aslant makes a corner with its mirror image.
    const slant = 2 * Math.asin(Math.min(1, Math.abs(edge.direction[0])));
    for (const end of [edge.from, edge.to]) {
      if (structure.y.includes(end[1]) && slant > 0) corner(end, firstCells[i], slant);
    }
  });
  return sources;
}

/** Cell sizes that grow linearly with the distance from the metal's edges and corners. */
export function buildSizing(structure: Structure, grading: Grading): Sizing {
  const edges = metalEdges(structure);
  const firstCells = edges.map((edge) =>
    Math.min(grading.edge * featureWidth(edge, edges, structure), grading.largest),
  );
  const sources: Source[] = [
    ...edges.map((edge, i) => ({
      z: edge.z ?? 0,
      size: firstCells[i],
      growth: grading.growth,
      distance: (x: number, y: number) => distanceTo(edge, x, y),
      direction: edge.direction,
    })),
    ...cornerSources(edges, firstCells, structure, grading),
  ];

  function column(x: number, y: number): (z: number) => CellSize {
    const near: [Source, number][] = [];
    for (const source of sources) {
      const distance = source.distance(x, y);
      if (source.size + source.growth * distance < grading.largest) near.push([source, distance * distance]);
    }
    const sizes = new Float64Array(near.length);
    return (z) => {
      let thin = grading.largest;
      let direction: Point = [1, 0];
      near.forEach(([source, planSquare], i) => {
        sizes[i] = source.size + source.growth * Math.sqrt(planSquare + (z - source.z) ** 2);
        if (sizes[i] >= thin) return;
        thin = sizes[i];
        direction = source.direction ?? direction;
      });
      let long = grading.largest;
      near.forEach(([{ direction: other }], i) => {
        const sine = other ? Math.abs(other[0] * direction[1] - other[1] * direction[0]) : 1;
        if (sizes[i] < long * sine) long = sizes[i] / sine;
      });
      return { direction, long, thin };
    };
  }
  return { edges, firstCells, column };
}

/** The length of a step in wanted cells, in the maximum norm, so that the diagonal of a wanted cell counts as one. */
export function cellsSpanned({ direction, long, thin }: CellSize, dx: number, dy: number, dz: number): number {
  const lengthwise = Math.abs(dx * direction[0] + dy * direction[1]) / long;
  const crosswise = Math.max(Math.abs(dx * direction[1] - dy * direction[0]), Math.abs(dz)) / thin;
  return Math.max(lengthwise, crosswise);
}

/**
 * Points strictly between 0 and `length` that cut it into the fewest equal shares of at most about one wanted cell.
 * A cell that starts at size h and ends at h·(1 + growth) counts as one.
 */
export function subdivide(length: number, size: (at: number) => number, growth: number): number[] {
  const positions = [0];
  const counts = [0];
  for (let at = 0, count = 0; at < length; ) {
    const step = Math.min(size(at) / 8, length - at);
    count += step / size(at + step / 2);
    at = step === length - at ? length : at + step;
    positions.push(at);
    counts.push(count);
  }
  const total = counts[counts.length - 1];
  const parts = Math.max(1, Math.ceil(total / (Math.log1p(growth) / growth) - 0.3));
  const cuts: number[] = [];
  for (let part = 1, i = 1; part < parts; part++) {
    const wanted = (total * part) / parts;
    while (counts[i] < wanted) i++;
    const share = (wanted - counts[i - 1]) / (counts[i] - counts[i - 1]);
    cuts.push(positions[i - 1] + share * (positions[i] - positions[i - 1]));
  }
  return cuts;
}
