import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import type { Point, Structure } from "../geometry/structure.js";
import { across, along, boxSides, distanceTo, pointAt, type Segment } from "./outline.js";
import { type CellSize, cellsSpanned, type Sizing, subdivide } from "./sizing.js";

/** A point of the plan, and the vertical line of vertices that will stand on it. */
export interface Column {
  at: Point;
  sizeAt(z: number): CellSize;
  /** The wanted cell in the plane of the patterned sheet. */
  size: CellSize;
  /** The segments that it lies on. */
  segments: Segment[];
}

/** The structure seen from above, as triangles that are long along the metal's edges and thin across them. */
export interface Plan {
  columns: Column[];
  triangles: Uint32Array;
}

/** A plan in the making. */
interface Draft {
  structure: Structure;
  sizing: Sizing;
  sides: Segment[];
  columns: Column[];
  /** The columns on each segment, in order along it. */
  stations: Map<Segment, number[]>;
}

/** Points nearer than this, in wanted cells, are one too many. */
const CROWDED = 0.6;
/** Triangle edges longer than this, in wanted cells, are cut. */
const OVERSTRETCHED = 1.6;
/** Interpolation fails as an angle nears 180°; this is the cosine of the widest that is left alone. */
const OBTUSE = Math.cos((135 * Math.PI) / 180);
const REPAIR_ROUNDS = 6;

function makeColumn(draft: Draft, at: Point): Column {
  const sizeAt = draft.sizing.column(...at);
  return { at, sizeAt, size: sizeAt(0), segments: [] };
}

function attach(draft: Draft, segment: Segment, index: number): void {
  const stations = draft.stations.get(segment) ?? [];
  if (stations.includes(index)) return;
  const position = (i: number): number => along(segment, ...draft.columns[i].at);
  const next = stations.findIndex((other) => position(other) > position(index));
  stations.splice(next < 0 ? stations.length : next, 0, index);
  draft.stations.set(segment, stations);
  draft.columns[index].segments.push(segment);
}

function addColumn(draft: Draft, column: Column, segment?: Segment): number {
  const index = draft.columns.push(column) - 1;
  if (segment) attach(draft, segment, index);
  for (const side of draft.sides) if (across(side, ...column.at) === 0) attach(draft, side, index);
  return index;
}

function span(a: Column, b: Column): number {
  const dx = b.at[0] - a.at[0];
  const dy = b.at[1] - a.at[1];
  return Math.max(cellsSpanned(a.size, dx, dy, 0), cellsSpanned(b.size, dx, dy, 0));
}

const sizeTowards = (draft: Draft, at: Point, direction: Point): number =>
  1 / cellsSpanned(draft.sizing.column(...at)(0), ...direction, 0);

const stationPositions = (draft: Draft, segment: Segment): number[] =>
  (draft.stations.get(segment) ?? []).map((i) => along(segment, ...draft.columns[i].at));

/** Cuts a segment opposite the points that face it closely, so that thin cells have right angles, and then evenly. */
function placeStations(draft: Draft, segment: Segment): void {
  const size = (t: number): number => sizeTowards(draft, pointAt(segment, t), segment.direction);
  const add = (t: number): number => addColumn(draft, makeColumn(draft, pointAt(segment, t)), segment);
  const facing = draft.columns
    .map(({ at }) => ({ t: along(segment, ...at), distance: Math.abs(across(segment, ...at)) }))
    .filter(({ t, distance }) => t > 0 && t < segment.length && distance > 0 && distance < draft.sizing.largest)
    .sort((a, b) => a.distance - b.distance);
  for (const { t, distance } of facing) {
    const room = Math.min(...stationPositions(draft, segment).map((other) => Math.abs(other - t)));
    if (room > distance && distance < size(t)) add(t);
  }
  const fixed = stationPositions(draft, segment);
  for (let i = 0; i + 1 < fixed.length; i++) {
    const cuts = subdivide(fixed[i + 1] - fixed[i], (t) => size(fixed[i] + t));
    for (const cut of cuts) add(fixed[i] + cut);
  }
}

/** The points of a ray from the metal's edge, out to the box or to where another edge is as near. */
function rayPoints(draft: Draft, origin: Point, direction: Point): Point[] {
  const { x, y } = draft.structure;
  const toWall = (axis: 0 | 1, [min, max]: readonly [number, number]): number =>
    Math.abs(direction[axis]) < 1e-12 ? Infinity : ((direction[axis] > 0 ? max : min) - origin[axis]) / direction[axis];
  const wall = Math.min(toWall(0, x), toWall(1, y));
  const slack = 1e-9 * (x[1] - x[0] + y[1] - y[0]);
  const clamp = (value: number, [min, max]: readonly [number, number]): number =>
    value < min + slack ? min : value > max - slack ? max : value;
  const at = (d: number): Point => [clamp(origin[0] + d * direction[0], x), clamp(origin[1] + d * direction[1], y)];

  let reach = wall;
  for (const edge of draft.sizing.edges) {
    const isNearer = (d: number): boolean => distanceTo(edge, ...at(d)) < d * (1 - 1e-9) - slack;
    if (!isNearer(reach)) continue;
    let low = 0;
    while (reach - low > slack) {
      const middle = (low + reach) / 2;
      if (isNearer(middle)) reach = middle;
      else low = middle;
    }
  }
  if (reach < 1e3 * slack) return [];
  const cuts = subdivide(reach, (d) => sizeTowards(draft, at(d), direction));
  return [...cuts, reach].map(at);
}

/** Rays from every station: the normals on both sides, and the bisector around the outside of a sharp corner. */
function castRays(draft: Draft, edges: Segment[]): Point[][] {
  return edges.flatMap((edge) =>
    (draft.stations.get(edge) ?? []).flatMap((index, i) => {
      const { at, segments } = draft.columns[index];
      const [dx, dy] = edge.direction;
      const directions: Point[] = [
        [-dy, dx],
        [dy, -dx],
      ];
      const before = i === 0 ? segments.find((other) => other !== edge && other.z === edge.z) : undefined;
      if (before) {
        const outward: Point = [before.direction[0] - dx, before.direction[1] - dy];
        const length = Math.hypot(...outward);
        if (length > 1) directions.push([outward[0] / length, outward[1] / length]);
      }
      return directions.map((direction) => rayPoints(draft, at, direction));
    }),
  );
}

/** Takes the rays' points row by row, outwards, and leaves out those that crowd a point or a segment already there. */
function placeRows(draft: Draft, rays: Point[][]): void {
  const segments = [...draft.stations.keys()];
  for (let row = 0; rays.some((ray) => row < ray.length); row++) {
    for (const ray of rays) {
      if (row >= ray.length) continue;
      const column = makeColumn(draft, ray[row]);
      const [x, y] = column.at;
      const grazes = (segment: Segment): boolean => {
        const distance = distanceTo(segment, x, y);
        if (segment.z === null && across(segment, x, y) === 0) return false;
        return distance < 0.4 * column.size.thin;
      };
      const crowds = (other: Column): boolean =>
        Math.abs(other.at[0] - x) < 2 * column.size.long && span(column, other) < CROWDED;
      if (!segments.some(grazes) && !draft.columns.some(crowds)) addColumn(draft, column);
    }
  }
}

function triangulate(draft: Draft): Uint32Array {
  // Delaunator merges points by an absolute tolerance; a power of two rescales without rounding.
  const delaunay = new Delaunator(Float64Array.from(draft.columns.flatMap(({ at }) => at.map((v) => v * 2 ** 20))));
  const constrainer = new Constrainautor(delaunay);
  for (const stations of draft.stations.values()) {
    for (let i = 0; i + 1 < stations.length; i++) constrainer.constrainOne(stations[i], stations[i + 1]);
  }
  return delaunay.triangles;
}

const onMetalEdge = (column: Column): boolean => column.segments.some((segment) => segment.z !== null);

/**
 * Cuts the edges that join two metal edges directly, which the singular elements cannot have, and unless
 * `onlyChords`, those that are too long or face an obtuse angle. Returns whether it cut any.
 */
function repair(draft: Draft, triangles: Uint32Array, onlyChords: boolean): boolean {
  const cuts = new Map<number, { share: number; a: Column; b: Column; segment?: Segment }>();
  const count = draft.columns.length;
  for (let at = 0; at < triangles.length; at++) {
    const first = at - (at % 3);
    const [i, j, k] = [0, 1, 2].map((step) => triangles[first + ((at + step) % 3)]);
    const [a, b, apex] = [draft.columns[i], draft.columns[j], draft.columns[k]];
    const segment = a.segments.find((shared) => b.segments.includes(shared));
    const key = Math.min(i, j) * count + Math.max(i, j);
    const [ux, uy] = [a.at[0] - apex.at[0], a.at[1] - apex.at[1]];
    const [vx, vy] = [b.at[0] - apex.at[0], b.at[1] - apex.at[1]];
    if (onMetalEdge(a) && onMetalEdge(b) && (segment?.z ?? null) === null) {
      cuts.set(key, { share: 0.5, a, b, segment });
    } else if (onlyChords || cuts.has(key)) {
    } else if (ux * vx + uy * vy < OBTUSE * Math.hypot(ux, uy) * Math.hypot(vx, vy)) {
      const share = (ux * (ux - vx) + uy * (uy - vy)) / ((ux - vx) ** 2 + (uy - vy) ** 2);
      cuts.set(key, { share, a, b, segment });
    } else {
      const [fromA, fromB] = [a, b].map(({ size }) => cellsSpanned(size, vx - ux, vy - uy, 0));
      // Sizes grow geometrically, so the cut lies nearer the finer end.
      const share = 1 / (1 + Math.sqrt(fromA / fromB));
      if (Math.sqrt(fromA * fromB) > OVERSTRETCHED) cuts.set(key, { share, a, b, segment });
    }
  }
  for (const { share, a, b, segment } of cuts.values()) {
    const column = makeColumn(draft, [a.at[0] + share * (b.at[0] - a.at[0]), a.at[1] + share * (b.at[1] - a.at[1])]);
    const crowded = !segment && draft.columns.slice(count).some((other) => span(column, other) < CROWDED / 2);
    if (!crowded) addColumn(draft, column, segment);
  }
  return draft.columns.length > count;
}

export function buildPlan(structure: Structure, sizing: Sizing): Plan {
  const sides = boxSides(structure);
  const draft: Draft = { structure, sizing, sides, columns: [], stations: new Map() };
  const corners = new Map<string, number>();
  for (const segment of [...sides, ...sizing.edges]) {
    for (const end of [segment.from, segment.to]) {
      const index = corners.get(end.join()) ?? addColumn(draft, makeColumn(draft, end));
      corners.set(end.join(), index);
      attach(draft, segment, index);
    }
  }
  const finestFirst = sizing.edges
    .map((edge, i) => ({ edge, size: sizing.firstCells[i] }))
    .sort((a, b) => a.size - b.size)
    .map(({ edge }) => edge);
  for (const edge of finestFirst) placeStations(draft, edge);
  placeRows(draft, castRays(draft, finestFirst));
  for (const side of sides) placeStations(draft, side);

  let triangles = triangulate(draft);
  for (let round = 0; repair(draft, triangles, round >= REPAIR_ROUNDS); round++) triangles = triangulate(draft);
  return { columns: draft.columns, triangles };
}
