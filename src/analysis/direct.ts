import type { Complex } from "../common/complex.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import type { CompressedMatrix } from "../linalg/index.js";
import { sumTerms } from "./line-system.js";
import { type PortState, portState, scatter } from "./port-model.js";
import type { Problem } from "./problem.js";
import type { Run } from "./run.js";
import { apply, type ComplexBlock, columnsOf, pickRows, sideBySide, zeros } from "./vectors.js";
import type { VolumeSystem } from "./volume-system.js";

/** The answer of one mesh and order at one operating point. */
export interface Sample {
  /** In the ports' own impedances. */
  s: Complex[][];
  ports: readonly PortState[];
  /** An estimate of the error in S against the exact solution of the finite-element equations. */
  error: number;
}

export const matrixAt = ({ pattern, terms }: VolumeSystem, point: OperatingPoint): CompressedMatrix =>
  sumTerms(pattern, terms, ({ weight }) => weightAt(weight, point));

export const isSymmetric = ({ terms }: VolumeSystem): boolean => terms.every(({ symmetry }) => symmetry > 0);

function overAll({ system }: Problem, rows: Int32Array, { re, im }: ComplexBlock): ComplexBlock {
  const all = zeros(system.pattern.size);
  rows.forEach((row, i) => {
    all.re[row] = re[i];
    all.im[row] = im[i];
  });
  return all;
}

/** The source of each port over all unknowns. */
export const fullSources = (problem: Problem, states: readonly PortState[]): ComplexBlock[] =>
  problem.ports.map(({ sources, rows }, k) => overAll(problem, rows, apply(sources, states[k].launch)));

/** What reads each port's outgoing wave, over all unknowns. */
export const fullProbes = (problem: Problem, states: readonly PortState[]): ComplexBlock[] =>
  problem.ports.map(({ probes, rows }, k) => overAll(problem, rows, apply(probes, states[k].outgoing.weights)));

/** Solves one operating point with a factorisation of its own. The error is the solve's checked backward error. */
export async function solveDirect({ engine, signal }: Run, problem: Problem, point: OperatingPoint): Promise<Sample> {
  const { system, analysis } = problem;
  const ports = problem.ports.map(({ model }) => portState(model, point));
  const factor = await engine.factor(analysis, matrixAt(system, point), { symmetric: isSymmetric(system), signal });
  try {
    const { solution, residual } = await factor.solve(sideBySide(fullSources(problem, ports)));
    const probes = problem.ports.map((port) => port.probes);
    const { s } = scatter(point, ports, probes, (i, k) => pickRows(columnsOf(solution, k), problem.ports[i].rows));
    return { s, ports, error: residual };
  } finally {
    factor.release();
  }
}
