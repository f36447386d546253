import { type Complex, mul, neg, ONE } from "../common/complex.js";
import { C0 } from "../common/constants.js";
import { energyWeight, IDENTITY, type MediumTerm, type OperatingPoint, type Weight, weightAt } from "../fem/media.js";
import { addScaled, addScaledTwice, diagonalOf, withoutZeros } from "../fem/pattern.js";
import { assembleSection, type Section, type SectionForm, voltageWeights } from "../fem/section.js";
import { type Analysis, analyse, type CompressedMatrix, type Engine, multiply } from "../linalg/index.js";
import type { Path } from "../mesh/domain.js";
import type { SparseTerm } from "./subspace.js";
import { dot, realVector } from "./vectors.js";

/**
 * For fields that go as exp(σx), the cross-section's equations are A(σ)q = 0 with A = B₀₀ + σ(B₀₁ − B₁₀) − σ²B₁₁.
 * A role names one of those three matrices; `flux`, B₀₁ + B₁₀, is needed besides for the power.
 */
export type Role = "constant" | "linear" | "quadratic" | "flux";

export interface LineTerm {
  role: Role;
  weight: Weight;
}

/** A term's factor in A(σ). */
export function lineFactor({ role, weight }: LineTerm, point: OperatingPoint, sigma: Complex): Complex {
  const power = { constant: ONE, linear: sigma, quadratic: neg(mul(sigma, sigma)), flux: [0, 0] as const }[role];
  return mul(power, weightAt(weight, point));
}

/** The finite-element equations of a uniform line, and the quasi-static field by which its main mode is known. */
export interface LineSystem {
  section: Section;
  analysis: Analysis;
  media: readonly MediumTerm[];
  /** The matrices of each medium term. */
  forms: SectionForm[];
  terms: (LineTerm & SparseTerm)[];
  /** B₀₀ of the energy norm at `frequency`, the highest in use. */
  energy: CompressedMatrix;
  frequency: number;
  /** 1 for each φ. */
  isGradient: Uint8Array;
  /** ∫ εr |Eₜ|² */
  transverseMass: CompressedMatrix;
  voltage: Float64Array;
  /** `transverseMass` times the quasi-static field of unit norm. */
  template: Float64Array;
  /** √ε of the quasi-static field. */
  index: number;
  /** Over k₀², the relative error that rounding leaves in the line's capacitance. */
  rounding: number;
  /** The larger side of the cross-section, m. */
  width: number;
  /** The share of the line that is meshed: 1/2 behind a mirror wall. */
  share: number;
}

function transversePart({ pattern, space }: Section, values: Float64Array): CompressedMatrix {
  const re = values.map((value, at) => (pattern.columns[at] < space.size ? value : 0));
  return { pattern, re: re.fill(0, pattern.rowStart[space.size]) };
}

function lineTerms({ pattern }: Section, { weight, symmetry }: MediumTerm, form: SectionForm): LineSystem["terms"] {
  const [b00, b01, b10, b11] = form;
  const parts: [Role, Float64Array, 1 | -1][] = [
    ["constant", b00, symmetry],
    ["linear", b01.map((value, at) => value - b10[at]), symmetry > 0 ? -1 : 1],
    ["flux", b01.map((value, at) => value + b10[at]), symmetry],
    ["quadratic", b11, symmetry],
  ];
  return parts.flatMap(([role, values, sign]) => {
    const matrix = withoutZeros(pattern, values);
    return matrix ? [{ role, weight, matrix, symmetry: sign }] : [];
  });
}

function widthOf({ space: { mesh } }: Section): number {
  const extent = (axis: number): number => {
    const values = Array.from(mesh.cells, (v) => mesh.points[3 * v + axis]).sort((a, b) => a - b);
    return values[values.length - 1] - values[0];
  };
  return Math.max(extent(0), extent(1), extent(2));
}

export interface LineOptions {
  media: readonly MediumTerm[];
  /** From the strip to the ground across each slot. */
  paths: readonly Path[];
  share: number;
  /** The highest frequency in use, Hz. */
  frequency: number;
}

export async function buildLineSystem(engine: Engine, section: Section, options: LineOptions): Promise<LineSystem> {
  const { media, paths, share, frequency } = options;
  const { pattern } = section;
  const vacuum = { kind: "mass", tensors: media[0].form.tensors.map(() => IDENTITY) } as const;
  const [[vacuumMass], ...forms] = assembleSection(section, [vacuum, ...media.map(({ form }) => form)]);
  const weighted = (weight: (term: MediumTerm) => number): Float64Array => {
    const values = new Float64Array(pattern.columns.length);
    for (const [q, term] of media.entries()) addScaled(pattern, values, { pattern, re: forms[q][0] }, weight(term));
    return values;
  };
  const mass = weighted((term) => (term.weight.law === "displacement" ? Math.sign(energyWeight(term, 1)) : 0));
  const transverseMass = transversePart(section, mass);

  // Far below every cut-off, a current across the slots leaves the electrostatic field of opposite charges.
  const analysis = analyse(pattern);
  const width = widthOf(section);
  const slow = C0 / (100 * width);
  const still = await engine.factor(
    analysis,
    { pattern, re: weighted((term) => energyWeight(term, slow)) },
    { symmetric: true },
  );
  const voltage = voltageWeights(section, paths);
  const field = await still.apply(realVector(voltage));
  still.release();
  const load = multiply(transverseMass, field);
  const square = dot(field, load)[0];
  // The static field has no curl, but its Whitney functions have, and theirs cancel to the last digit only.
  const stiffness = diagonalOf({
    pattern,
    re: weighted((term) => (term.form.kind === "curl" ? energyWeight(term, 1) : 0)),
  });
  const spoilt = stiffness.reduce((sum, value, i) => sum + (value * field.re[i] ** 2) ** 2, 0);
  const rounding = (Number.EPSILON * Math.sqrt(spoilt)) / square;
  const isGradient = new Uint8Array(section.size);
  isGradient.set(section.space.isGradient);
  return {
    section,
    analysis,
    media,
    forms,
    terms: media.flatMap((term, q) => lineTerms(section, term, forms[q])),
    energy: { pattern, re: weighted((term) => energyWeight(term, frequency)) },
    frequency,
    isGradient,
    transverseMass,
    voltage,
    template: load.re.map((value) => value / Math.sqrt(square)),
    index: Math.sqrt(square / dot(field, multiply(transversePart(section, vacuumMass), field))[0]),
    rounding,
    width,
    share,
  };
}

/** Σ factor × term, on the whole pattern. */
export function sumTerms<T extends SparseTerm>(
  pattern: CompressedMatrix["pattern"],
  terms: readonly T[],
  factor: (term: T) => Complex,
): CompressedMatrix {
  const factors = terms.map(factor);
  const re = new Float64Array(pattern.columns.length);
  const im = factors.some(([, part]) => part !== 0) ? new Float64Array(re.length) : undefined;
  for (const [t, { matrix }] of terms.entries()) {
    const [a, b] = factors[t];
    if (im && b !== 0) addScaledTwice(pattern, re, im, matrix, a, b);
    else addScaled(pattern, re, matrix, a);
  }
  return im ? { pattern, re, im } : { pattern, re };
}

/** A term's factor in dA/dσ. */
export function slopeFactor({ role, weight }: LineTerm, point: OperatingPoint, sigma: Complex): Complex {
  if (role === "linear") return weightAt(weight, point);
  return role === "quadratic" ? mul([-2 * sigma[0], -2 * sigma[1]], weightAt(weight, point)) : [0, 0];
}
