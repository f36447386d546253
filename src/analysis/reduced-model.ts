import { neg } from "../common/complex.js";
import { ETA0, wavenumber } from "../common/constants.js";
import { type OperatingPoint, type Weight, weightAt } from "../fem/media.js";
import { type Block, factorDense, innerProducts, product } from "../linalg/index.js";
import type { Sample } from "./direct.js";
import { type PortModel, type PortState, portState, type Scattering, scatter } from "./port-model.js";
import { sketchedSquare } from "./sketch.js";
import type { ProjectedTerm } from "./subspace.js";
import { accumulate, addProduct, apply, type ComplexBlock, columnsOf, sideBySide, zeros } from "./vectors.js";

export interface ReducedPort {
  model: PortModel;
  sources: Block;
  probes: Block;
  /** Of the sources. */
  sketch: Block;
}

/** A domain's equations projected onto a few fields. Plain data, good for a range of frequency and bias. */
export interface ReducedModel {
  size: number;
  terms: (ProjectedTerm & { weight: Weight })[];
  ports: ReducedPort[];
  /** The frequency of the energy norm, Hz. */
  frequency: number;
  /** The error in S per unit of `residual`, as measured on the last residuals that were formed in full. */
  calibration: number;
}

export interface ReducedSample extends Sample, Scattering {
  /** Per port, the coordinates of the field when a unit wave comes in there. */
  states: ComplexBlock[];
  /** The largest squared residual of those fields, from the sketches, relative to the wave. */
  residual: number;
}

/** The size of the reaction between two unit waves, 2ωµ₀. An error in a reaction over this is an error in S. */
export const unitReaction = ({ frequency }: OperatingPoint): number => 2 * wavenumber(frequency) * ETA0;

/** Σₖ mix[k][j] × columns[k] */
export const mixed = (columns: readonly Block[], mix: Scattering["mix"], j: number): ComplexBlock =>
  columns.reduce<ComplexBlock>((sum, column, k) => accumulate(sum, column, mix[k][j]), zeros(columns[0].rows));

export function solveReduced(
  model: ReducedModel,
  point: OperatingPoint,
  ports: readonly PortState[] = model.ports.map((port) => portState(port.model, point)),
): ReducedSample {
  const { size, terms } = model;
  const weights = terms.map(({ weight }) => weightAt(weight, point));
  const matrix = terms.reduce((sum, term, t) => accumulate(sum, term.matrix, weights[t]), zeros(size, size));
  const launched = (part: "sources" | "sketch"): ComplexBlock[] =>
    model.ports.map((port, k) => apply(port[part], ports[k].launch));
  const solutions = factorDense(matrix).solve(sideBySide(launched("sources")));
  const fields = ports.map((_, k) => columnsOf(solutions, k));
  const probes = model.ports.map((port) => port.probes);
  const { s, mix } = scatter(point, ports, probes, (_, k) => fields[k]);

  const states = ports.map((_, j) => mixed(fields, mix, j));
  const sketches = launched("sketch");
  const squares = states.map((state, j) => {
    const sketch = mixed(sketches, mix, j);
    for (const [t, term] of terms.entries()) addProduct(sketch, term.sketch, state, neg(weights[t]));
    return sketchedSquare(sketch, model.frequency / point.frequency);
  });
  const residual = Math.max(...squares) / unitReaction(point);
  return { s, mix, ports, states, residual, error: model.calibration * residual };
}

/** The model projected once more, onto real combinations of its fields. */
export function restrict(model: ReducedModel, combinations: Block): ReducedModel {
  return {
    ...model,
    size: combinations.columns,
    terms: model.terms.map(({ weight, matrix, sketch }) => ({
      weight,
      matrix: innerProducts(combinations, product(matrix, combinations)),
      sketch: product(sketch, combinations),
    })),
    ports: model.ports.map((port) => ({
      ...port,
      sources: innerProducts(combinations, port.sources),
      probes: innerProducts(combinations, port.probes),
    })),
  };
}
