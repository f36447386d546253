import { abs, neg } from "../common/complex.js";
import { type OperatingPoint, type Weight, weightAt } from "../fem/media.js";
import { type Block, factorDense } from "../linalg/index.js";
import type { LineModel, ModePair } from "./line-model.js";
import { incoming, type PortCoupling, type Scattering, scatter, sourceOf } from "./port-waves.js";
import { type ProjectedTerm, sketchedSquare } from "./subspace.js";
import { accumulate, addProduct, type ComplexBlock, columnsOf, sideBySide, toComplex, zeros } from "./vectors.js";

/** A part's equations projected onto a few fields. Plain data, good for a range of frequency and bias. */
export interface ReducedModel {
  size: number;
  terms: (ProjectedTerm & { weight: Weight })[];
  ports: (PortCoupling & { line: LineModel; sketches: Block[] })[];
  /** The frequency of the energy norm, Hz. */
  frequency: number;
}

export interface ReducedSolution extends Scattering {
  /** Per port, the coordinates of the field when a unit wave comes in there. */
  states: ComplexBlock[];
  /** The largest squared residual of those fields, from the sketches, relative to the wave. */
  residual: number;
}

export function solveReduced(model: ReducedModel, point: OperatingPoint, modes: readonly ModePair[]): ReducedSolution {
  const { size, terms, ports } = model;
  const weights = terms.map(({ weight }) => weightAt(weight, point));
  const matrix = terms.reduce((sum, term, t) => accumulate(sum, term.matrix, weights[t]), zeros(size, size));
  const launched = ports.map(({ normal }, k) => incoming(normal, modes[k]));
  const sources = ports.map((port, k) => sourceOf(port.terms, port.sources, point, launched[k], "field"));
  const solutions = toComplex(factorDense(matrix).solve(sideBySide(sources)));
  const { s, mix } = scatter(ports, modes, point, (_, k) => columnsOf(solutions, k));

  const mixed = (columns: Block[], j: number): ComplexBlock =>
    columns.reduce<ComplexBlock>((sum, column, k) => accumulate(sum, column, mix[k][j]), zeros(columns[0].rows));
  const fields = ports.map((_, k) => columnsOf(solutions, k));
  const states = ports.map((_, j) => mixed(fields, j));
  const sketches = ports.map((port, k) => sourceOf(port.terms, port.sketches, point, launched[k], "field"));
  const squares = states.map((state, j) => {
    const sketch = terms.reduce((sum, term, t) => addProduct(sum, term.sketch, state, neg(weights[t])), mixed(sketches, j));
    return sketchedSquare(sketch, model.frequency / point.frequency) / abs(launched[j].reaction);
  });
  return { s, mix, states, residual: Math.max(...squares) };
}
