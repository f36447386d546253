import { abs, type Complex, div, mul, neg, ONE, scale, sqrt, sub } from "../common/complex.js";
import { ETA0, wavenumber } from "../common/constants.js";
import { PolderError } from "../common/errors.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import { type Block, factorDense } from "../linalg/index.js";
import { formatQuantity } from "../model/units.js";
import { QuadraticArnoldi } from "./arnoldi.js";
import { type LineTerm, lineFactor, type Role } from "./line-system.js";
import { SKETCH_ROWS, sketchedSquare } from "./sketch.js";
import {
  accumulate,
  addProduct,
  apply,
  type ComplexBlock,
  dot,
  innerProduct,
  normalised,
  times,
  zeros,
} from "./vectors.js";

/**
 * A line's equations for one direction of travel, projected onto a few fields R and tested with their adjoints L.
 * They give the main mode at any operating point in their range. Plain data.
 */
export interface LineModel {
  direction: Direction;
  size: number;
  /** Per matrix B: LᵀBR, RᴴBR for the power, and the sketch of BR. */
  terms: (LineTerm & { matrix: Block; power: Block; sketch: Block })[];
  /** RᴴMR */
  transverseMass: Block;
  /** The products of the voltage's weights, and of the quasi-static template, with R and with L. */
  voltage: Sides;
  template: Sides;
  index: number;
  share: number;
  /** The frequency of the energy norm, Hz. */
  frequency: number;
}

export interface Sides<T = Block> {
  right: T;
  left: T;
}

/** 1 towards +x, −1 towards −x. */
export type Direction = 1 | -1;

/** A mode that goes as exp(σx), in the coordinates of a line model. */
export interface Mode {
  sigma: Complex;
  /** Scaled so that the voltage is the root of the impedance, as in a travelling wave of unit amplitude. */
  field: ComplexBlock;
  /** The solution of the transposed equations, which goes as exp(−σx): the opposite mode under the reversed bias. */
  adjoint: ComplexBlock;
  /** The reaction −adjointᵀ A′(σ) field between the two. With any other mode it is zero. */
  reaction: Complex;
  /** Power-voltage impedance |V|²/2P*, Ω. */
  impedance: Complex;
  /** The share of the transverse electric energy that is the quasi-static field's. */
  overlap: number;
  /** The residual in the finite-element equations, relative to the field. */
  residual: number;
}

export type ModePair = readonly [forward: Mode, backward: Mode];

/** A mode with this overlap leaves too little for any other to exceed it. */
const DOMINANT = 0.7;
const ARNOLDI_STEPS = 24;
const NEWTON_STEPS = 12;

/** A passive line's modes decay the way they travel; one that does not decay travels with its phase. */
export function directionOf(sigma: Complex): Direction {
  return (Math.abs(sigma[0]) > 1e-3 * abs(sigma) ? sigma[0] : sigma[1]) < 0 ? 1 : -1;
}

/** σ of the quasi-static wave. */
export const staticSigma = (index: number, { frequency }: OperatingPoint, direction: Direction): Complex => [
  0,
  -direction * index * wavenumber(frequency),
];

type Pencil = Record<Exclude<Role, "flux">, ComplexBlock>;

type Eigenpair = Sides<ComplexBlock> & { sigma: Complex };

function pencilAt({ size, terms }: LineModel, point: OperatingPoint): Pencil {
  const empty = (): ComplexBlock => zeros(size, size);
  const pencil = { constant: empty(), linear: empty(), quadratic: empty() };
  for (const { role, weight, matrix } of terms) {
    if (role !== "flux") accumulate(pencil[role], matrix, weightAt(weight, point));
  }
  return pencil;
}

const matrixAt = ({ constant, linear, quadratic }: Pencil, sigma: Complex): ComplexBlock =>
  accumulate(accumulate(times(constant, ONE), linear, sigma), quadratic, neg(mul(sigma, sigma)));

const slopeAt = ({ linear, quadratic }: Pencil, sigma: Complex): ComplexBlock =>
  accumulate(times(linear, ONE), quadratic, scale(sigma, -2));

function transposedProduct(matrix: ComplexBlock, x: ComplexBlock): ComplexBlock {
  const { rows, re, im } = matrix;
  const y = zeros(matrix.columns);
  for (let j = 0, at = 0; j < matrix.columns; j++) {
    for (let i = 0; i < rows; i++, at++) {
      y.re[j] += re[at] * x.re[i] - im[at] * x.im[i];
      y.im[j] += re[at] * x.im[i] + im[at] * x.re[i];
    }
  }
  return y;
}

/** Two-sided Rayleigh iteration from the response to a load. Null if it does not settle. */
function rayleigh(pencil: Pencil, start: Complex, template: Sides): Eigenpair | null {
  let sigma = start;
  let [rightLoad, leftLoad] = [template.left, template.right];
  for (let step = 0; step < NEWTON_STEPS; step++) {
    // Just off the eigenvalue, where the matrix could be exactly singular.
    sigma = scale(sigma, 1 + 1e-9);
    const matrix = matrixAt(pencil, sigma);
    const factor = factorDense(matrix);
    const right = normalised(factor.solve(rightLoad));
    const left = normalised(factor.solve(leftLoad, { transpose: true }));
    const slope = slopeAt(pencil, sigma);
    rightLoad = apply(slope, right);
    leftLoad = transposedProduct(slope, left);
    // The nearer root of leftᵀ A(σ − δ) right = a − bδ − cδ².
    const [a, b, c] = [
      dot(left, apply(matrix, right)),
      dot(left, rightLoad),
      dot(left, apply(pencil.quadratic, right)),
    ];
    const newton = div(a, b);
    const [re, im] = sqrt(sub(ONE, scale(div(mul(newton, c), b), -4)));
    const change = div(scale(newton, 2), [1 + re, im]);
    sigma = sub(sigma, change);
    if (!Number.isFinite(abs(sigma))) break;
    if (step > 0 && abs(change) < 1e-6 * abs(sigma)) return { sigma, right, left };
  }
  return null;
}

const transverseSquare = (model: LineModel, q: ComplexBlock): number =>
  innerProduct(q, apply(model.transverseMass, q))[0];

const overlapOf = (model: LineModel, q: ComplexBlock): number =>
  abs(dot(model.template.right, q)) ** 2 / transverseSquare(model, q);

/** Of the modes near the quasi-static σ that travel in the given direction, the one most like the quasi-static field. */
function search(model: LineModel, pencil: Pencil, shift: Complex): Eigenpair | null {
  const { direction } = model;
  const factor = factorDense(matrixAt(pencil, shift));
  const slope = slopeAt(pencil, shift);
  const arnoldi = new QuadraticArnoldi(factor.solve(model.template.left), shift, abs(shift));
  for (let step = 0; step < Math.min(ARNOLDI_STEPS, 2 * model.size); step++) {
    const { q, r } = arnoldi.current();
    if (!arnoldi.advance(factor.solve(addProduct(apply(slope, q), pencil.quadratic, r, [-1, 0])))) break;
  }
  const candidates = arnoldi
    .pairs()
    .filter(({ sigma, error }) => error < 0.01 && directionOf(sigma) === direction)
    .map(({ sigma, vector }) => ({ sigma, overlap: overlapOf(model, vector()) }))
    .sort((a, b) => b.overlap - a.overlap);
  for (const { sigma } of candidates) {
    const pair = rayleigh(pencil, sigma, model.template);
    if (pair && directionOf(pair.sigma) === direction) return pair;
  }
  return null;
}

function mainPair(model: LineModel, pencil: Pencil, point: OperatingPoint): Eigenpair | null {
  const { direction } = model;
  const shift = staticSigma(model.index, point, direction);
  // In a uniform medium the quasi-static σ is exact, and the matrix there singular.
  const start = scale(shift, 1.001);
  const pair = rayleigh(pencil, start, model.template);
  if (pair && directionOf(pair.sigma) === direction && overlapOf(model, pair.right) > DOMINANT) return pair;
  return search(model, pencil, start);
}

function describe(model: LineModel, pencil: Pencil, point: OperatingPoint, pair: Eigenpair): Mode {
  const { sigma } = pair;
  const k = wavenumber(point.frequency);
  // With p = B₁₀q + σB₁₁q, the complex power towards +x follows from qᴴp = −2jωµ₀P*.
  const unit: Complex = [0, -model.direction * k * ETA0 * model.share];
  const [right, left] = (["right", "left"] as const).map((side) =>
    times(pair[side], div(ONE, dot(model.voltage[side], pair[side]))),
  );
  const shares: Record<Role, Complex> = { constant: [0, 0], linear: [-0.5, 0], flux: [0.5, 0], quadratic: sigma };
  const momentum = zeros(model.size);
  for (const { role, weight, power } of model.terms) {
    addProduct(momentum, power, right, mul(shares[role], weightAt(weight, point)));
  }
  const reaction = scale(unit, 2);
  const rootImpedance = sqrt(div(reaction, neg(dot(left, apply(slopeAt(pencil, sigma), right)))));

  const sketch = zeros(SKETCH_ROWS);
  for (const term of model.terms) addProduct(sketch, term.sketch, right, lineFactor(term, point, sigma));
  const square = sketchedSquare(sketch, model.frequency / point.frequency);
  return {
    sigma,
    field: times(right, rootImpedance),
    adjoint: times(left, rootImpedance),
    reaction,
    impedance: div(unit, innerProduct(right, momentum)),
    overlap: overlapOf(model, right),
    residual: Math.sqrt(square / transverseSquare(model, right)) / k,
  };
}

/** A model is checked at the points of a sweep as it grows, and then used at those same points. */
const found = new WeakMap<LineModel, WeakMap<OperatingPoint, Mode | null>>();

/** The main mode; null where the model finds none. */
export function findMode(model: LineModel, point: OperatingPoint): Mode | null {
  const known = found.get(model) ?? new WeakMap();
  found.set(model, known);
  const earlier = known.get(point);
  if (earlier !== undefined) return earlier;
  const pencil = pencilAt(model, point);
  const pair = mainPair(model, pencil, point);
  const mode = pair && describe(model, pencil, point, pair);
  known.set(point, mode);
  return mode;
}

/** The main mode at an operating point within the model's range. */
export function modeAt(model: LineModel, point: OperatingPoint): Mode {
  const mode = findMode(model, point);
  if (mode) return mode;
  const at = formatQuantity(point.frequency, "frequency");
  throw new PolderError(`no mode of the line at ${at} is like its static field. Add damping, or avoid that frequency.`);
}
