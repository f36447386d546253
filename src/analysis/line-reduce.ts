import { type Complex, scale } from "../common/complex.js";
import { PolderError } from "../common/errors.js";
import type { OperatingPoint } from "../fem/media.js";
import { type Block, type Engine, multiply } from "../linalg/index.js";
import { formatQuantity } from "../model/units.js";
import { type Direction, findModes, type LineModel, type Mode, type ModePair, staticSigma } from "./line-model.js";
import { type LineSystem, lineFactor, slopeFactor, sumTerms } from "./line-system.js";
import { spread } from "./sampling.js";
import { Subspace } from "./subspace.js";
import { innerProduct, normalised, realColumns, realVector, times } from "./vectors.js";

/** A line model with the finite-element fields that its coordinates stand for. */
export interface ReducedLine {
  system: LineSystem;
  model: LineModel;
  basis: Block;
}

/** The residual at which a mode counts as solved. The error of γ goes as its square. */
export const MODE_TOLERANCE = 3e-4;
const MAX_EXPANSIONS = 60;
const TRAINING_POINTS = 12;

/**
 * φ, a and w of a field as separate columns of unit energy. A basis of such columns also holds the field's mirror image
 * in x, and lets the three scale apart as the frequency falls.
 */
function splitByRole({ section, isGradient, energy }: LineSystem, field: Block): Block[] {
  const roleOf = (i: number): number => (i >= section.space.size ? 2 : isGradient[i]);
  const parts = [0, 1, 2].map((role) => {
    const keep = (value: number, i: number): number => (roleOf(i) === role ? value : 0);
    const part = { ...field, re: field.re.map(keep), im: field.im?.map(keep) };
    return { part, length: Math.sqrt(innerProduct(part, multiply(energy, part))[0]) };
  });
  const longest = Math.max(...parts.map(({ length }) => length));
  return parts.map(({ part, length }) => times(part, [1 / Math.max(length, 1e-6 * longest), 0]));
}

/** Inverse iteration on the finite-element equations near σ, for a mode and for its adjoint. */
async function snapshots(
  engine: Engine,
  system: LineSystem,
  point: OperatingPoint,
  sigma: Complex,
  starts: [Block, Block] | null,
): Promise<Block> {
  const { section, terms } = system;
  const matrix = sumTerms(section.pattern, terms, (term) => lineFactor(term, point, sigma));
  const slope = sumTerms(section.pattern, terms, (term) => slopeFactor(term, point, sigma));
  const factor = await engine.factor(system.analysis, matrix, { symmetric: false });
  const fields: Block[] = [];
  for (const side of [0, 1]) {
    const options = { transpose: side === 1 };
    let field = starts?.[side] ?? (await factor.apply(realVector(system.template), options));
    for (let step = 0; step < 2; step++) field = normalised(await factor.apply(multiply(slope, field, options), options));
    fields.push(...splitByRole(system, field));
  }
  factor.release();
  return realColumns(fields);
}

function noMode({ frequency }: OperatingPoint): PolderError {
  const at = formatQuantity(frequency, "frequency");
  return new PolderError(`the line's main mode cannot be told from others at ${at}. Add damping, or leave out that frequency.`);
}

/** The main modes at an operating point within the model's range. */
export function modesAt(model: LineModel, point: OperatingPoint): ModePair {
  const [forward, backward] = findModes(model, point);
  if (!forward || !backward) throw noMode(point);
  return [forward, backward];
}

/**
 * Grows a model of a line until its main modes solve the finite-element equations at all the points, by solving those
 * equations wherever the residual is largest. Also returns the modes at the points.
 */
export async function reduceLine(
  engine: Engine,
  system: LineSystem,
  points: readonly OperatingPoint[],
): Promise<{ line: ReducedLine; modes: ModePair[] }> {
  const { terms, index, share, frequency } = system;
  const subspace = new Subspace([...terms, { matrix: system.transverseMass, symmetry: 1 }], system.energy, system.isGradient);
  const reciprocal = system.media.every(({ symmetry }) => symmetry > 0);
  const current = (): LineModel => ({
    size: subspace.size,
    terms: terms.map(({ role, weight }, t) => ({ role, weight, ...subspace.projected[t] })),
    transverseMass: subspace.projected[terms.length].matrix,
    voltage: subspace.basis.project(realVector(system.voltage)),
    template: subspace.basis.project(realVector(system.template)),
    index,
    share,
    frequency,
    reciprocal,
  });
  async function expand(point: OperatingPoint, direction: Direction, mode: Mode | null): Promise<boolean> {
    // Just off the eigenvalue, so that the matrix is not exactly singular.
    const sigma = scale(mode?.sigma ?? staticSigma(index, point, direction), 1 + 1e-5);
    const starts = mode && ([mode.field, mode.adjoint].map((q) => subspace.basis.combine(q)) as [Block, Block]);
    const block = await snapshots(engine, system, point, sigma, starts);
    return subspace.add(block, MODE_TOLERANCE / 100).columns > 0;
  }

  await expand(points[points.length - 1], 1, null);
  const training = new Set(spread(points.length, TRAINING_POINTS));
  const residualOf = (mode: Mode | null): number => mode?.residual ?? Infinity;
  let model = current();
  let stalled = false;
  for (let expansions = 1; ; ) {
    const found = new Map<number, (Mode | null)[]>();
    const failing = (indices: Iterable<number>): { i: number; side: number; residual: number }[] =>
      [...indices]
        .flatMap((i) => {
          found.set(i, found.get(i) ?? findModes(model, points[i]));
          return (found.get(i) ?? []).map((mode, side) => ({ i, side, residual: residualOf(mode) }));
        })
        .filter(({ residual }) => !(residual < MODE_TOLERANCE))
        .sort((a, b) => b.residual - a.residual || 0);
    let worst = failing(training);
    if (worst.length === 0 || stalled) worst = failing(points.keys());
    if (worst.length === 0 || stalled) {
      const modes = points.map((point, i): ModePair => {
        const [forward, backward] = found.get(i) ?? [];
        if (!forward || !backward) throw noMode(point);
        return [forward, backward];
      });
      return { line: { system, model, basis: subspace.basis.read(0, subspace.size) }, modes };
    }
    for (const { i } of worst.slice(0, TRAINING_POINTS / 2)) training.add(i);
    const { i, side } = worst[0];
    const grew = await expand(points[i], side === 0 ? 1 : -1, found.get(i)?.[side] ?? null);
    stalled = !grew || ++expansions >= MAX_EXPANSIONS;
    model = current();
  }
}
