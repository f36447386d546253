import { type Complex, neg, scale } from "../common/complex.js";
import type { OperatingPoint } from "../fem/media.js";
import { type Block, type CompressedMatrix, innerProducts, multiply, product } from "../linalg/index.js";
import {
  type Direction,
  findMode,
  type LineModel,
  type Mode,
  type ModePair,
  modeAt,
  type Sides,
  staticSigma,
} from "./line-model.js";
import { type LineSystem, lineFactor, slopeFactor, sumTerms } from "./line-system.js";
import { type Run, within } from "./run.js";
import { Watchlist } from "./sampling.js";
import { createSketcher } from "./sketch.js";
import {
  accumulate,
  type ComplexBlock,
  conjugate,
  innerProduct,
  normalised,
  realVector,
  sideBySide,
  times,
} from "./vectors.js";

/** A line model with the finite-element fields that its coordinates stand for. */
export interface Branch {
  model: LineModel;
  bases: Sides<ComplexBlock>;
}

export interface ReducedLine {
  system: LineSystem;
  branches: readonly [forward: Branch, backward: Branch];
}

/** The residual at which a mode counts as solved. The error of γ goes as its square. */
export const MODE_TOLERANCE = 3e-4;
/** Below this residual a mode's σ is a better guess than the quasi-static one. */
const TRUSTED = 0.3;
const MAX_SOLVES = 100;

/** The responses to the quasi-static field near σ, where the mode most like it dominates, and one step more. */
async function snapshot(
  run: Run,
  system: LineSystem,
  point: OperatingPoint,
  sigma: Complex,
): Promise<Sides<ComplexBlock>> {
  const { section, terms } = system;
  const matrix = sumTerms(section.pattern, terms, (term) => lineFactor(term, point, sigma));
  const slope = sumTerms(section.pattern, terms, (term) => slopeFactor(term, point, sigma));
  const factor = await run.engine.factor(system.analysis, matrix, { symmetric: false });
  async function respond(transpose: boolean): Promise<ComplexBlock> {
    const response = await factor.apply(realVector(system.template), { transpose });
    return normalised(await factor.apply(multiply(slope, normalised(response), { transpose }), { transpose }));
  }
  const fields = { right: await respond(false), left: await respond(true) };
  factor.release();
  return fields;
}

/** The part of a field that is not in an orthonormal basis, at unit energy; null if it is lost in rounding. */
function novelty(field: ComplexBlock, basis: ComplexBlock[], energy: CompressedMatrix): ComplexBlock | null {
  const lengths: number[] = [];
  for (let pass = 0; pass < 3; pass++) {
    const weighted = multiply(energy, field);
    lengths.push(Math.sqrt(innerProduct(field, weighted)[0]));
    if (pass < 2) for (const column of basis) accumulate(field, column, neg(innerProduct(column, weighted)));
  }
  return lengths[2] > 1e-11 * lengths[0] ? times(field, [1 / lengths[2], 0]) : null;
}

function project(system: LineSystem, direction: Direction, bases: Sides<ComplexBlock>): Branch {
  const { terms, index, share, frequency, energy, isGradient } = system;
  const sketch = createSketcher(energy, isGradient);
  const conjugated = conjugate(bases.right);
  const products = (weights: Float64Array): Sides => ({
    right: innerProducts(bases.right, realVector(weights)),
    left: innerProducts(bases.left, realVector(weights)),
  });
  const projectTerm = (image: Block): Record<"matrix" | "power" | "sketch", Block> => ({
    matrix: innerProducts(bases.left, image),
    power: innerProducts(conjugated, image),
    sketch: sketch(image),
  });
  const model = {
    direction,
    size: bases.right.columns,
    terms: terms.map(({ role, weight, matrix }) => ({ role, weight, ...projectTerm(multiply(matrix, bases.right)) })),
    transverseMass: innerProducts(conjugated, multiply(system.transverseMass, bases.right)),
    voltage: products(system.voltage),
    template: products(system.template),
    index,
    share,
    frequency,
  };
  return { model, bases };
}

/**
 * Grows a model until its main mode solves the finite-element equations at all the points, by solving those equations
 * wherever the residual is largest: a dominant-pole iteration with the whole sweep as its subspace.
 */
async function growBranch(
  run: Run,
  system: LineSystem,
  direction: Direction,
  points: readonly OperatingPoint[],
): Promise<Branch> {
  const columns: Sides<ComplexBlock[]> = { right: [], left: [] };
  const watchlist = new Watchlist(points.length, MODE_TOLERANCE);
  const visited = new Set<number>();
  let branch: Branch | undefined;
  let next: { i: number; mode: Mode | null } | undefined = { i: points.length - 1, mode: null };
  for (let solves = 0; next && solves < MAX_SOLVES; solves++) {
    await run.report("modes", 1 - 0.8 ** solves);
    // Far from its fields a model predicts nonsense, so the first solve at such a point is near the quasi-static σ.
    // Neither is quite on an eigenvalue, where the matrix is singular.
    const predicted = next.mode && (next.mode.residual < TRUSTED || visited.has(next.i)) ? next.mode.sigma : null;
    const guess = scale(staticSigma(system.index, points[next.i], direction), 1 + 0.01 / (solves + 1));
    const sigma = predicted ? scale(predicted, 1 + 1e-6) : guess;
    visited.add(next.i);
    const fields = await snapshot(run, system, points[next.i], sigma);
    const [right, left] = [
      novelty(fields.right, columns.right, system.energy),
      novelty(fields.left, columns.left, system.energy),
    ];
    if (!right || !left) break;
    columns.right.push(right);
    columns.left.push(left);
    branch = project(system, direction, { right: sideBySide(columns.right), left: sideBySide(columns.left) });
    const { model } = branch;
    const [worst] = watchlist.failures((i) => findMode(model, points[i])?.residual ?? Infinity);
    next = worst && { i: worst.index, mode: findMode(model, points[worst.index]) };
  }
  if (!branch) throw new Error("The line has no response to its static field");
  return branch;
}

export async function reduceLine(
  run: Run,
  system: LineSystem,
  points: readonly OperatingPoint[],
): Promise<ReducedLine> {
  // Without skew terms Aᵀ(σ) = A(−σ), so the adjoints of the forward modes are the backward modes.
  const reciprocal = system.media.every(({ symmetry }) => symmetry > 0);
  const forward = await growBranch(within(run, 0, reciprocal ? 1 : 0.5), system, 1, points);
  const backward = reciprocal
    ? project(system, -1, { right: forward.bases.left, left: forward.bases.right })
    : await growBranch(within(run, 0.5, 1), system, -1, points);
  return { system, branches: [forward, backward] };
}

export const modesAt = ([forward, backward]: readonly LineModel[], point: OperatingPoint): ModePair => [
  modeAt(forward, point),
  modeAt(backward, point),
];

/** A mode that goes as exp(σx), by the unknowns of its cross-section. */
export interface LineField {
  sigma: Complex;
  unknowns: Block;
}

/** A mode of a branch on the mesh. */
export const onMesh = ({ bases }: Branch, { sigma, field }: Mode): LineField => ({
  sigma,
  unknowns: product(bases.right, field),
});
