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
import { type Solution, type StoredSweep, sampleAt, storedSweep } from "./solution.js";
import { accumulate, type ComplexBlock, times, zeros } from "./vectors.js";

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

/** A point's share of each unknown; `flipped` if it is the mirror image of the point that was looked up. */
type Stencil = (PointMap & { region: number; flipped: boolean }) | null;

/** A unit wave carries ½ W. */
const ONE_WATT: Complex = [Math.SQRT2, 0];

function stencilsOf(
  { mirrored }: Medium,
  regions: Int32Array,
  points: Float64Array,
  locate: (x: number, y: number, z: number) => Location | null,
  map: (at: Location) => PointMap,
): Stencil[] {
  if (points.length % 3 !== 0)
    throw new PolderError(`points are x, y, z each, but ${points.length} numbers are given.`);
  return Array.from({ length: points.length / 3 }, (_, i) => {
    const flipped = mirrored && points[3 * i + 1] < 0;
    const at = locate(points[3 * i], flipped ? -points[3 * i + 1] : points[3 * i + 1], points[3 * i + 2]);
    return at && { ...map(at), region: regions[at.cell], flipped };
  });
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

/** Sums the fields of the given unknowns through their stencils. */
function gather(medium: Medium, point: OperatingPoint, parts: [Stencil[], ComplexBlock][]): FieldSamples {
  const count = parts[0][0].length;
  const samples = { e: new Float64Array(6 * count), h: new Float64Array(6 * count), inside: new Uint8Array(count) };
  const tensors = curlToH(medium, point);
  for (const [stencils, { re, im }] of parts) {
    stencils.forEach((stencil, p) => {
      if (!stencil) return;
      samples.inside[p] = 1;
      const { unknowns, mass, curl, region, flipped } = stencil;
      const tensor = tensors[region];
      for (let axis = 0; axis < 3; axis++) {
        let [er, ei, cr, ci] = [0, 0, 0, 0];
        for (let i = 0, at = axis; i < unknowns.length; i++, at += 3) {
          er += mass[at] * re[unknowns[i]];
          ei += mass[at] * im[unknowns[i]];
          cr += curl[at] * re[unknowns[i]];
          ci += curl[at] * im[unknowns[i]];
        }
        // In the mirror E is a polar vector and H an axial one.
        const polar = flipped && axis === 1 ? -1 : 1;
        samples.e[6 * p + 2 * axis] += polar * er;
        samples.e[6 * p + 2 * axis + 1] += polar * ei;
        for (let row = 0, at = axis; row < 3; row++, at += 3) {
          const axial = flipped && row !== 1 ? -1 : 1;
          samples.h[6 * p + 2 * row] += axial * (tensor.re[at] * cr - tensor.im[at] * ci);
          samples.h[6 * p + 2 * row + 1] += axial * (tensor.re[at] * ci + tensor.im[at] * cr);
        }
      }
    });
  }
  return samples;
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
  const inPlane = (_: number, y: number, z: number): Location | null => locate(mesh.points[3 * mesh.cells[0]], y, z);
  const parts = ([0, 1] as const).map((derivative): [Stencil[], ComplexBlock] => [
    stencilsOf(medium, mesh.regions, points, inPlane, sectionMapper(section, derivative)),
    times(mode.unknowns, derivative ? mul(ONE_WATT, mode.sigma) : ONE_WATT),
  ]);
  return gather(medium, point, parts);
}

/** Prepares points of a volume, given as x, y, z, and then gives the fields there of any values of the unknowns. */
export function volumeSampler(
  medium: Medium,
  space: Space,
): (points: Float64Array) => (point: OperatingPoint, unknowns: ComplexBlock) => FieldSamples {
  const [locate, map] = [createLocator(space.mesh), volumeMapper(space)];
  return (points) => {
    const stencils = stencilsOf(medium, space.mesh.regions, points, locate, map);
    return (point, unknowns) => gather(medium, point, [[stencils, unknowns]]);
  };
}

/** An operating point, and the port at which 1 W comes in while the others are matched to their own lines. */
export interface Drive extends OperatingPoint {
  /** Counted from 1. Default: 1. */
  port?: number;
}

const samplers = new WeakMap<StoredSweep, ReturnType<typeof volumeSampler>>();

function driven(solution: Solution, { port = 1, ...point }: Drive): ComplexBlock {
  const { fields, model } = storedSweep(solution);
  const state = sampleAt(solution, point).states[port - 1];
  if (!state) throw new PolderError(`there is no port ${port}; this model has ${model.ports.length}.`);
  const { re, im, rows } = zeros(fields.length / model.size);
  for (let j = 0, at = 0; j < model.size; j++) {
    const [a, b] = mul(ONE_WATT, [state.re[j], state.im[j]]);
    for (let i = 0; i < rows; i++, at++) {
      re[i] += a * fields[at];
      im[i] += b * fields[at];
    }
  }
  return { rows, columns: 1, re, im };
}

/**
 * Prepares points, given as x, y, z in metres, and then gives the fields there at any frequency and bias within the
 * solution's range. A point on a sheet or an interface gets the fields just above it.
 */
export function fieldProbe(solution: Solution, points: Float64Array): (drive: Drive) => FieldSamples {
  const stored = storedSweep(solution);
  const { mesh, order, tree, loaded } = stored;
  const edges = Array.from({ length: tree.length / 2 }, (_, i): [number, number] => [tree[2 * i], tree[2 * i + 1]]);
  const sampler = samplers.get(stored) ?? volumeSampler(stored, buildSpace(mesh, order, { tree: edges, loaded }));
  samplers.set(stored, sampler);
  const sample = sampler(points);
  return (drive) => sample(drive, driven(solution, drive));
}
