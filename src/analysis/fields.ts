import { type Complex, mul } from "../common/complex.js";
import { ETA0, wavenumber } from "../common/constants.js";
import { PolderError } from "../common/errors.js";
import { type PointMap, sectionMapper, volumeMapper } from "../fem/evaluate.js";
import { createLocator, type Location } from "../fem/locate.js";
import { mediumTerms, type OperatingPoint, weightAt } from "../fem/media.js";
import type { Section } from "../fem/section.js";
import { buildSpace, type Space } from "../fem/space.js";
import type { Block } from "../linalg/index.js";
import type { Domain } from "../mesh/domain.js";
import type { Vector3 } from "../model/material.js";
import type { ReducedSample } from "./reduced-model.js";
import { type Solution, sampleAt, storedSweep } from "./solution.js";
import type { StoredPiece, StoredSweep } from "./store.js";
import { accumulate, type ComplexBlock, columnsOf, pickRows, times, toComplex, zeros } from "./vectors.js";

/** Peak phasors at points: six numbers each, the real and the imaginary part of x, then of y, then of z. */
export interface FieldSamples {
  /** V/m */
  e: Float64Array;
  /** A/m */
  h: Float64Array;
  /** 1 for each point that lies in the model. The fields of the others are zero. */
  inside: Uint8Array;
}

type Medium = Pick<Domain, "materials" | "mirrored">;

/** Names the one field that is wanted, which saves about half the time. The other is then left empty. */
export type Only = "e" | "h";

/** Where some points lie. Those below the mirror plane of a half model are looked up as their images. */
interface Sites {
  locations: (Location | null)[];
  /** −1 outside the model. */
  regions: Int32Array;
  flipped: number[];
}

/** A unit wave carries ½ W. */
const ONE_WATT: Complex = [Math.SQRT2, 0];

function sitesOf(
  { mirrored }: Medium,
  regions: Int32Array,
  points: Float64Array,
  locate: (x: number, y: number, z: number) => Location | null,
): Sites {
  if (points.length % 3 !== 0)
    throw new PolderError(`points are x, y, z each, but ${points.length} numbers are given.`);
  const sites: Sites = { locations: [], regions: new Int32Array(points.length / 3), flipped: [] };
  for (let p = 0; 3 * p < points.length; p++) {
    const y = points[3 * p + 1];
    const at = locate(points[3 * p], mirrored ? Math.abs(y) : y, points[3 * p + 2]);
    sites.locations.push(at);
    sites.regions[p] = at ? regions[at.cell] : -1;
    if (at && mirrored && y < 0) sites.flipped.push(p);
  }
  return sites;
}

/** Per region, the tensor jµr⁻¹/ωµ₀ that takes curl E to H. */
function curlToH({ materials }: Medium, point: OperatingPoint): ComplexBlock[] {
  const terms = mediumTerms(materials).filter(({ form }) => form.kind === "curl");
  const factor: Complex = [0, 1 / (wavenumber(point.frequency) * ETA0)];
  return materials.map((_, region) =>
    terms.reduce((sum, { form, weight }) => {
      const re = Float64Array.from(form.tensors[region] ?? []);
      return accumulate(sum, { rows: 9, columns: 1, re }, mul(factor, weightAt(weight, point)));
    }, zeros(9)),
  );
}

/** Multiplies the vector at each point by its region's tensor, in place. */
function transform(vectors: Float64Array, regions: Int32Array, tensors: ComplexBlock[]): void {
  const v = new Float64Array(6);
  for (let p = 0; p < regions.length; p++) {
    if (regions[p] < 0) continue;
    const { re, im } = tensors[regions[p]];
    for (let i = 0; i < 6; i++) v[i] = vectors[6 * p + i];
    for (let row = 0; row < 3; row++) {
      let a = 0;
      let b = 0;
      for (let k = 0; k < 3; k++) {
        a += re[3 * row + k] * v[2 * k] - im[3 * row + k] * v[2 * k + 1];
        b += re[3 * row + k] * v[2 * k + 1] + im[3 * row + k] * v[2 * k];
      }
      vectors[6 * p + 2 * row] = a;
      vectors[6 * p + 2 * row + 1] = b;
    }
  }
}

/** Sums the fields of some maps, each with the values of its own unknowns. */
function gather(
  medium: Medium,
  point: OperatingPoint,
  { regions, flipped }: Sites,
  parts: [PointMap, ComplexBlock][],
  only?: Only,
): FieldSamples {
  const sum = (kind: "mass" | "curl"): Float64Array => {
    const vectors = new Float64Array(6 * regions.length);
    for (const [map, { re, im }] of parts) map.add(kind, re, im, vectors);
    if (kind === "curl") transform(vectors, regions, curlToH(medium, point));
    // In the mirror E is a polar vector and H an axial one.
    const odd = kind === "mass" ? [2, 3] : [0, 1, 4, 5];
    for (const p of flipped) for (const i of odd) vectors[6 * p + i] *= -1;
    return vectors;
  };
  return {
    e: only === "h" ? new Float64Array() : sum("mass"),
    h: only === "e" ? new Float64Array() : sum("curl"),
    inside: new Uint8Array(regions.length).map((_, p) => (regions[p] < 0 ? 0 : 1)),
  };
}

/** The fields of a mode of a cross-section in a plane of constant x. */
export function sampleMode(
  medium: Medium,
  section: Section,
  point: OperatingPoint,
  mode: { sigma: Complex; unknowns: Block },
  points: Float64Array,
): FieldSamples {
  const { mesh } = section.space;
  const locate = createLocator(mesh);
  const { axis = [1, 0, 0] } = mesh;
  const inPlane = (...point: Vector3): Location | null => {
    const offset = axis.reduce((sum, a, i) => sum + a * (point[i] - mesh.points[3 * mesh.cells[0] + i]), 0);
    return locate(point[0] - offset * axis[0], point[1] - offset * axis[1], point[2] - offset * axis[2]);
  };
  const sites = sitesOf(medium, mesh.regions, points, inPlane);
  const parts = ([0, 1] as const).map((derivative): [PointMap, ComplexBlock] => {
    const map = sectionMapper(section, derivative)(sites.locations);
    return [map, times(pickRows(mode.unknowns, map.unknowns), derivative ? mul(ONE_WATT, mode.sigma) : ONE_WATT)];
  });
  return gather(medium, point, sites, parts);
}

/** Finds points of a volume in its mesh. */
function volumeFinder(medium: Medium, space: Space): (points: Float64Array) => [Sites, PointMap] {
  const [locate, map] = [createLocator(space.mesh), volumeMapper(space)];
  return (points) => {
    const sites = sitesOf(medium, space.mesh.regions, points, locate);
    return [sites, map(sites.locations)];
  };
}

/** Prepares points of a volume, given as x, y, z, and then gives the fields there of any values of the unknowns. */
export function volumeSampler(
  medium: Medium,
  space: Space,
): (points: Float64Array) => (point: OperatingPoint, unknowns: ComplexBlock, only?: Only) => FieldSamples {
  const find = volumeFinder(medium, space);
  return (points) => {
    const [sites, map] = find(points);
    return (point, unknowns, only) =>
      gather(medium, point, sites, [[map, toComplex(pickRows(unknowns, map.unknowns))]], only);
  };
}

/** An operating point, and the port at which 1 W comes in while the others are matched to their own lines. */
export interface Drive extends OperatingPoint {
  /** Counted from 1. Default: 1. */
  port?: number;
}

const finders = new WeakMap<StoredPiece, ReturnType<typeof volumeFinder>>();

const recent = new WeakMap<Solution, OperatingPoint & { sample: ReducedSample }>();

/** As `sampleAt`, but it remembers its last answer: the probes of one picture all ask for the same. */
export function recentSample(solution: Solution, { frequency, bias }: OperatingPoint): ReducedSample {
  const last = recent.get(solution);
  if (last && last.frequency === frequency && last.bias === bias) return last.sample;
  const sample = sampleAt(solution, { frequency, bias });
  recent.set(solution, { frequency, bias, sample });
  return sample;
}

/** The values of some unknowns in one place under a drive. */
function driven(solution: Solution, { port = 1, ...point }: Drive, place: number, unknowns: Int32Array): ComplexBlock {
  const { pieces, model } = storedSweep(solution);
  const states = recentSample(solution, point).states[place];
  if (!(Number.isInteger(port) && port >= 1 && port <= states.columns))
    throw new PolderError(`there is no port ${port}; this model has ${states.columns}.`);
  const state = times(columnsOf(states, port - 1), ONE_WATT);
  const { fields } = pieces[model.places[place].piece];
  const rows = fields.length / state.rows;
  const values = zeros(unknowns.length);
  const { re, im } = values;
  for (let j = 0; j < state.rows; j++) {
    const field = fields.subarray(j * rows, (j + 1) * rows);
    const a = state.re[j];
    const b = state.im[j];
    for (let i = 0; i < unknowns.length; i++) {
      const value = field[unknowns[i]];
      re[i] += a * value;
      im[i] += b * value;
    }
  }
  return values;
}

type Probe = (drive: Drive, only?: Only) => FieldSamples;

/** The probe of some points within one place, in the coordinates of its piece. */
function placeProbe(solution: Solution, place: number, points: Float64Array): Probe {
  const { pieces, model, order, mirrored } = storedSweep(solution);
  const piece = pieces[model.places[place].piece];
  const { mesh, materials, tree, loaded } = piece;
  const medium = { materials, mirrored };
  const edges = (): [number, number][] =>
    Array.from({ length: tree.length / 2 }, (_, i) => [tree[2 * i], tree[2 * i + 1]]);
  const find = finders.get(piece) ?? volumeFinder(medium, buildSpace(mesh, order, { tree: edges(), loaded }));
  finders.set(piece, find);
  const [sites, map] = find(points);
  return (drive, only) => gather(medium, drive, sites, [[map, driven(solution, drive, place, map.unknowns)]], only);
}

/** The numbers of the points that lie in each place of a row. Those beyond its ends count with the end pieces. */
function byPlace({ pieces, model: { places } }: StoredSweep, points: Float64Array): Map<number, number[]> {
  const starts = pieces.map(({ mesh }) =>
    mesh.points.reduce((low, x, at) => (at % 3 ? low : Math.min(low, x)), Infinity),
  );
  const groups = new Map<number, number[]>([[0, []]]);
  for (let p = 0; 3 * p < points.length; p++) {
    let [low, high] = [0, places.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (points[3 * p] - places[middle].shift >= starts[places[middle].piece]) low = middle;
      else high = middle - 1;
    }
    if (!groups.get(low)?.push(p)) groups.set(low, [p]);
  }
  return groups;
}

/**
 * Prepares points, given as x, y, z in metres, and then gives the fields there at any frequency and bias within the
 * solution's range. A point on a sheet or an interface gets the fields just above it.
 */
export function fieldProbe(solution: Solution, points: Float64Array): Probe {
  const stored = storedSweep(solution);
  const { places } = stored.model;
  if (places.length === 1 || points.length % 3 !== 0) return placeProbe(solution, 0, points);
  const parts = Array.from(byPlace(stored, points), ([place, members]) => {
    const own = new Float64Array(3 * members.length);
    for (let at = 0; at < own.length; at++) own[at] = points[3 * members[Math.floor(at / 3)] + (at % 3)];
    for (let at = 0; at < own.length; at += 3) own[at] -= places[place].shift;
    return { members, probe: placeProbe(solution, place, own) };
  });
  return (drive, only) => {
    const room = (other: Only): Float64Array => new Float64Array(only === other ? 0 : 2 * points.length);
    const all = { e: room("h"), h: room("e"), inside: new Uint8Array(points.length / 3) };
    for (const { members, probe } of parts) {
      const samples = probe(drive, only);
      for (const key of ["e", "h", "inside"] as const) {
        const [from, to, width] = [samples[key], all[key], samples[key].length / members.length];
        for (let i = 0, at = 0; i < members.length; i++)
          for (let k = 0; k < width; k++) to[width * members[i] + k] = from[at++];
      }
    }
    return all;
  };
}
