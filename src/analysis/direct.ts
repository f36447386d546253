import type { Complex } from "../common/complex.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import type { Pieced } from "../geometry/pieces.js";
import { type Block, type CompressedMatrix, product } from "../linalg/index.js";
import { sumTerms } from "./line-system.js";
import { type PortState, portState, scatter } from "./port-model.js";
import type { Dissipation } from "./power.js";
import type { Problem } from "./problem.js";
import { seatsOf } from "./reduced-model.js";
import type { Run } from "./run.js";
import { stitch } from "./stitch.js";
import {
  apply,
  type ComplexBlock,
  columnsOf,
  fromMatrix,
  pickRows,
  placeRows,
  sideBySide,
  toComplex,
} from "./vectors.js";
import type { VolumeSystem } from "./volume-system.js";

/** The answer of one mesh and order at one operating point. */
export interface Sample {
  /** In the ports' own impedances. */
  s: Complex[][];
  ports: readonly PortState[];
  /** An estimate of the error in S against the exact solution of the finite-element equations. */
  error: number;
  /** Of a direct sweep, whose fields are not kept. */
  dissipation?: Dissipation;
  /** Likewise: by how much the capacitances of the order below would change S. */
  electric?: number;
}

export const matrixAt = ({ pattern, terms }: VolumeSystem, point: OperatingPoint): CompressedMatrix =>
  sumTerms(pattern, terms, ({ weight }) => weightAt(weight, point));

export const isSymmetric = ({ terms }: VolumeSystem): boolean => terms.every(({ symmetry }) => symmetry > 0);

const overAll = (size: number, rows: Int32Array, vector: Block): ComplexBlock =>
  toComplex(placeRows(vector, rows, size));

/** The source of each port over all unknowns. */
export const fullSources = ({ ports, system }: Problem, states: readonly PortState[]): ComplexBlock[] =>
  ports.map(({ sources, rows }, k) => overAll(system.pattern.size, rows, apply(sources, states[k].launch)));

/** What reads each port's outgoing wave, over all unknowns. */
export const fullProbes = ({ ports, system }: Problem, states: readonly PortState[]): ComplexBlock[] =>
  ports.map(({ probes, rows }, k) => overAll(system.pattern.size, rows, apply(probes, states[k].outgoing.weights)));

/** Solves an operating point with a factorisation of its own. The error is the solve's checked backward error. */
export type DirectSolver = (point: OperatingPoint) => Promise<Sample & { states: ComplexBlock[] }>;

/** Its `states` are the unknowns in each place, with a column for a unit wave that comes in at each port. */
export async function directSolver({ engine, signal }: Run, row: Pieced<Problem>): Promise<DirectSolver> {
  const { pattern, unknowns, join } = stitch(row);
  const analysis = row.places.length > 1 ? await engine.analyse(pattern) : row.pieces[0].analysis;
  const symmetric = row.pieces.every(({ system }) => isSymmetric(system));
  const couplings = seatsOf(row).map(({ port, place }) => ({
    ...port,
    rows: port.rows.map((i) => unknowns[place][i]),
  }));
  return async (point) => {
    const ports = couplings.map(({ model }) => portState(model, point));
    const matrix = join(row.pieces.map(({ system }) => matrixAt(system, point)));
    const factor = await engine.factor(analysis, matrix, { symmetric, signal });
    try {
      const loads = couplings.map(({ sources, rows }, k) =>
        overAll(pattern.size, rows, apply(sources, ports[k].launch)),
      );
      const { solution, residual } = await factor.solve(sideBySide(loads));
      const probe = (i: number, weights: ComplexBlock): Block => apply(couplings[i].probes, weights);
      const { s, mix } = scatter(point, ports, probe, (i, k) => pickRows(columnsOf(solution, k), couplings[i].rows));
      const states = unknowns.map((rows) => toComplex(product(pickRows(solution, rows), fromMatrix(mix))));
      return { s, ports, states, error: residual };
    } finally {
      factor.release();
    }
  };
}
