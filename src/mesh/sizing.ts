import { abs } from "../common/complex.js";
import { wavenumber } from "../common/constants.js";
import type { Point, Structure } from "../geometry/structure.js";
import type { Material, Tensor } from "../model/material.js";
import { distanceTo, metalEdges, type Segment, samePoint } from "./outline.js";

/** How fine a mesh is. The same `growth` suits any geometry. */
export interface Grading {
  /** The cell size per unit of distance from a metal edge; 2 is coarse. All other sizes follow from it. */
  growth: number;
  /** The highest frequency, Hz, whose wavelength limits the cells. */
  frequency: number;
}

/** The first cell across a metal edge as a share of the narrowest gap or strip beside it, and its upper limit. */
const FIRST_CELL = { perGrowth: 0.4, most: 0.5 };
/** The field of a corner holds little energy, so cells grow faster from it than from an edge. */
const CORNER_GROWTH = 1.5;
/** The largest cell in radians of a plane wave, per unit of growth. */
const PHASE_PER_CELL = 1.1;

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
  /** No cell is larger. */
  largest: number;
  /** The wanted cell at each height over the point (x, y). */
  column(x: number, y: number): (z: number) => CellSize;
}

/** A step may be this many wanted cells long where that saves a step. */
const FULLEST = 1.2;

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
        size: size * weakness,
        growth: CORNER_GROWTH * grading.growth * weakness,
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

/** √|εµ| at the highest frequency. Near its resonance a ferrite's own fields are resolved by the grading alone. */
function refractiveIndex({ permittivity, permeability }: Material): number {
  const largest = (tensor: Tensor): number => Math.max(...tensor.map(abs));
  return Math.sqrt(largest(permittivity) * largest(permeability));
}

/** Cell sizes that grow with the distance from the metal's edges and corners, up to a share of the wavelength. */
export function buildSizing(structure: Structure, grading: Grading): Sizing {
  const { growth, frequency } = grading;
  const { slabs, x, y } = structure;
  const extent = Math.max(x[1] - x[0], y[1] - y[0], slabs[slabs.length - 1].top - slabs[0].bottom);
  const slabSizes = slabs.map(({ material }) =>
    Math.min(extent, (PHASE_PER_CELL * growth) / (wavenumber(frequency) * refractiveIndex(material))),
  );
  const largestAt = (z: number): number =>
    Math.min(...slabs.map(({ bottom, top }, i) => Math.max(slabSizes[i], growth * Math.max(bottom - z, z - top))));
  const largest = Math.max(...slabSizes);

  const edges = metalEdges(structure);
  const share = Math.min(FIRST_CELL.most, FIRST_CELL.perGrowth * growth);
  const firstCells = edges.map((edge) =>
    Math.min(share * featureWidth(edge, edges, structure), largestAt(edge.z ?? 0)),
  );
  const sources: Source[] = [
    ...edges.map((edge, i) => ({
      z: edge.z ?? 0,
      size: firstCells[i],
      growth,
      distance: (px: number, py: number) => distanceTo(edge, px, py),
      direction: edge.direction,
    })),
    ...cornerSources(edges, firstCells, structure, grading),
  ];

  function column(px: number, py: number): (z: number) => CellSize {
    const near: Source[] = [];
    const planSquares: number[] = [];
    for (const source of sources) {
      const square = source.size ** 2 + (source.growth * source.distance(px, py)) ** 2;
      if (square >= largest * largest) continue;
      near.push(source);
      planSquares.push(square);
    }
    return (z) => {
      const sizes = near.map((source, i) => Math.sqrt(planSquares[i] + (source.growth * (z - source.z)) ** 2));
      let long = largestAt(z);
      let thin = long;
      let direction: Point = [1, 0];
      for (let i = 0, thinnestEdge = long; i < near.length; i++) {
        thin = Math.min(thin, sizes[i]);
        const along = near[i].direction;
        if (along && sizes[i] < thinnestEdge) [thinnestEdge, direction] = [sizes[i], along];
      }
      for (let i = 0; i < near.length; i++) {
        const other = near[i].direction;
        const sine = other ? Math.abs(other[0] * direction[1] - other[1] * direction[0]) : 1;
        if (sizes[i] < long * sine) long = sizes[i] / sine;
      }
      return { direction, long, thin };
    };
  }
  return { edges, firstCells, largest, column };
}

/** The length of a step in wanted cells, in the maximum norm, so that the diagonal of a wanted cell counts as one. */
export function cellsSpanned({ direction, long, thin }: CellSize, dx: number, dy: number, dz: number): number {
  const lengthwise = Math.abs(dx * direction[0] + dy * direction[1]) / long;
  const crosswise = Math.max(Math.abs(dx * direction[1] - dy * direction[0]), Math.abs(dz)) / thin;
  return Math.max(lengthwise, crosswise);
}

/**
 * Points strictly between 0 and `length` that cut it into the fewest steps of about one wanted cell at most, each
 * measured at its finer end, and all equally full.
 */
export function subdivide(length: number, size: (at: number) => number): number[] {
  const positions = [0];
  const sizes = [size(0)];
  for (let at = 0; at < length; ) {
    at = Math.min(at + sizes[sizes.length - 1] / 4, length);
    positions.push(at);
    sizes.push(size(at));
  }
  /** Steps of `fullness` cells from 0 that end short of the length. */
  const march = (fullness: number): number[] => {
    const cuts: number[] = [];
    for (let at = 0, finest = sizes[0], i = 1; i < positions.length; ) {
      const slope = (sizes[i] - sizes[i - 1]) / (positions[i] - positions[i - 1]);
      if (positions[i] - at <= fullness * Math.min(finest, sizes[i])) {
        finest = Math.min(finest, sizes[i++]);
        continue;
      }
      const start = at;
      at = start + fullness * finest;
      if (slope < 0) at = Math.min(at, (start + fullness * (sizes[i] - slope * positions[i])) / (1 - fullness * slope));
      finest = sizes[i] + slope * (at - positions[i]);
      cuts.push(at);
    }
    return cuts;
  };
  let [low, high] = [0.25, FULLEST];
  const count = march(high).length;
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2;
    if (march(middle).length > count) low = middle;
    else high = middle;
  }
  return march(high);
}
