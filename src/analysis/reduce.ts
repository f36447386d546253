import { abs, add, arg, sub } from "../common/complex.js";
import { MU0 } from "../common/constants.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import { diagonalOf } from "../fem/pattern.js";
import { type Basis, type Block, innerProducts } from "../linalg/index.js";
import { isOpen } from "../mesh/domain.js";
import { ferriteReluctivity } from "../model/ferrite.js";
import { fullProbes, fullSources, isSymmetric } from "./direct.js";
import { type PortState, portState } from "./port-model.js";
import { type Centre, type Preconditioner, precondition } from "./preconditioner.js";
import type { Problem } from "./problem.js";
import {
  mixed,
  type ReducedModel,
  type ReducedPort,
  type ReducedSample,
  solveReduced,
  unitReaction,
} from "./reduced-model.js";
import type { Run } from "./run.js";
import { type Failure, spread, Watchlist } from "./sampling.js";
import { createSketcher } from "./sketch.js";
import { Subspace } from "./subspace.js";
import {
  type ComplexBlock,
  columnsOf,
  pickRows,
  realColumns,
  sideBySide,
  stacked,
  times,
  toComplex,
  zeros,
} from "./vectors.js";

/**
 * The columns solved together in a round, and the share of the round's largest novelty that a direction needs to be
 * added. The long runs of a biased ferrite do better with the common part of many residuals.
 */
const ROUNDS = { early: { columns: 4, share: 0.03 }, later: { columns: 8, share: 0.3 }, earlyCount: 4 };
const MOST_FIELDS = 1200;
/** The first factorisation is given up if the error is still this large after so many rounds, or at this many fields. */
const PATIENCE = { error: 0.1, rounds: 14, fields: 900 };
/** A point that still fails after this many rounds with its own factors needs them in double precision. */
const OWN_ROUNDS = 3;
/**
 * The error in S is the product of the residual with the adjoint's error. The preconditioner stands in for the inverse
 * in that product, and underrates it near resonances by up to about this much.
 */
const SAFETY = 4;
/** True errors need less margin, and the last few of them count. */
const REVEALED_SAFETY = 1.5;
const REMEMBERED = 8;

/** A reduced model as it grows, with the fields that its coordinates stand for. */
export interface Reduction {
  model: ReducedModel;
  basis: Basis;
  /** The model's answers at the points that it has been checked at, by index. */
  samples: Map<number, ReducedSample>;
}

/** Sees the model after every round. When it is `final`, it may name more points at which the model must be checked. */
export type Review = (reduction: Reduction, final: boolean) => Promise<number[]>;

interface Pick {
  point: OperatingPoint;
  ports: readonly PortState[];
  sample?: ReducedSample;
}

/** How far a point lies from another in Hz, which a change of bias can add to. */
function detuning({ domain }: Problem, a: OperatingPoint, b: OperatingPoint): number {
  const ratio = Math.max(0, ...domain.materials.map(({ ferrite }) => ferrite?.gyromagneticRatio ?? 0));
  const shift = ratio * MU0 * ((a.bias ?? 0) - (b.bias ?? 0));
  return Math.abs(a.frequency - b.frequency - shift);
}

/**
 * How hard a point is to reach from another. Between f₀ and f₀ + fₘ a ferrite's reluctivity to one circular polarisation
 * is negative but for its loss, and the rounds needed go inversely as its angle from that axis.
 */
function hardness({ domain }: Problem, { frequency, bias }: OperatingPoint): number {
  const angles = domain.materials.map(({ ferrite }) => {
    if (!ferrite?.direction) return Math.PI;
    const { perpendicular, cross } = ferriteReluctivity(ferrite, frequency, bias);
    return Math.min(...[add, sub].map((join) => Math.PI - Math.abs(arg(join(perpendicular, cross)))));
  });
  return Math.max(0.05, Math.min(...angles)) ** -2;
}

/** The middle of the points, weighted by their hardness, and broadened to reach across them. */
function firstCentre(problem: Problem): Centre {
  const { points } = problem;
  const weights = points.map((point) => hardness(problem, point));
  const total = weights.reduce((a, b) => a + b);
  const mean = (value: (point: OperatingPoint) => number): number =>
    points.reduce((sum, point, i) => sum + weights[i] * value(point), 0) / total;
  const bias = points[0].bias === undefined ? undefined : mean((at) => at.bias ?? 0);
  const point = { frequency: mean((at) => at.frequency), bias };
  return { point, broadening: 1.3 * Math.sqrt(mean((at) => detuning(problem, point, at) ** 2)), precision: "single" };
}

/** The residual of each port's state at each point, over all unknowns; the bare sources before there is a model. */
function residualsAt(problem: Problem, subspace: Subspace, picks: Pick[]): ComplexBlock[] {
  const residuals = picks.flatMap(({ ports, sample }) => {
    const sources = fullSources(problem, ports);
    return sample ? sources.map((_, j) => mixed(sources, sample.mix, j)) : sources;
  });
  if (subspace.size === 0) return residuals;
  const states = sideBySide(picks.flatMap(({ sample }) => sample?.states ?? []));
  subspace.subtractImages(residuals, states, (t, column) =>
    weightAt(problem.system.terms[t].weight, picks[Math.floor(column / problem.ports.length)].point),
  );
  return residuals;
}

/** |zᴴr|, with the gradients' share apart because it has the opposite sign; and z's length in a diagonal norm. */
function weigh(z: ComplexBlock, r: ComplexBlock, isGradient: Uint8Array, diagonal: Float64Array): [number, number] {
  const sums = new Float64Array(4);
  let square = 0;
  for (let i = 0; i < z.rows; i++) {
    sums[2 * isGradient[i]] += z.re[i] * r.re[i] + z.im[i] * r.im[i];
    sums[2 * isGradient[i] + 1] += z.re[i] * r.im[i] - z.im[i] * r.re[i];
    square += diagonal[i] * (z.re[i] ** 2 + z.im[i] ** 2);
  }
  return [Math.hypot(sums[0], sums[1]) + Math.hypot(sums[2], sums[3]), Math.sqrt(square)];
}

/** A reduced model of a problem, and the means to improve it. */
class Growth {
  readonly subspace: Subspace;
  private ports: ReducedPort[];
  private readonly diagonal: Float64Array;
  /** Per round, the error in S over the sketched residual. */
  private readonly ratios: number[] = [];
  /** The same from the true errors that exact solves have revealed. */
  private readonly revealed: number[] = [];

  constructor(private readonly problem: Problem) {
    const { system } = problem;
    const sketch = createSketcher(system.energy, system.isGradient);
    this.diagonal = diagonalOf(system.energy);
    this.subspace = new Subspace(system.terms, system.energy, sketch);
    this.ports = problem.ports.map(({ model, sources, probes, rows }) => ({
      model,
      sketch: sketch(sources, rows),
      sources: zeros(0, sources.columns),
      probes: zeros(0, probes.columns),
    }));
  }

  model(): ReducedModel {
    const { problem, subspace, ports, ratios } = this;
    return {
      size: subspace.size,
      terms: problem.system.terms.map(({ weight }, t) => ({ weight, ...subspace.projected[t] })),
      ports,
      frequency: problem.system.frequency,
      // No answer is trusted before a residual has been weighed in full.
      calibration: ratios.length > 0 ? Math.max(...ratios.slice(-3), ...this.revealed.slice(-REMEMBERED)) : 1e30,
    };
  }

  /** Adds the preconditioned residuals at some points to the basis. Returns whether that brought anything new. */
  async improve(preconditioner: Preconditioner, picks: Pick[], share: number): Promise<boolean> {
    const { problem, subspace } = this;
    const residuals = residualsAt(problem, subspace, picks);
    const at = picks.flatMap(({ point }) => this.ports.map(() => point));
    const corrections = await preconditioner.apply(residuals, at);
    const sizes = residuals.map((r, c) =>
      weigh(columnsOf(corrections, c), r, problem.system.isGradient, this.diagonal),
    );
    const errors = sizes.map(([reaction], c) => (SAFETY * reaction) / unitReaction(at[c]));
    const sketched = Math.max(...picks.map(({ sample }) => sample?.residual ?? 0));
    if (sketched > 0) this.ratios.push(Math.max(...errors) / sketched);

    const columns = sizes.map(([, length], c) =>
      times(columnsOf(corrections, c), [Math.sqrt(errors[c]) / length || 0, 0]),
    );
    return this.add(realColumns(columns), share);
  }

  /**
   * Adds the adjoint fields at the point of the factors, and learns from the error that the point had before it was solved.
   * Among sharp resonances the conjugate fields no longer stand in for the adjoint ones, and without those the error in
   * S goes as the residual rather than its square.
   */
  async complete(preconditioner: Preconditioner, { point, ports, sample }: Pick): Promise<void> {
    if (!isSymmetric(this.problem.system)) {
      const fields = await preconditioner.adjoint(sideBySide(fullProbes(this.problem, ports)));
      this.add(realColumns([fields]), ROUNDS.early.share);
    }
    if (!sample) return;
    const { s } = solveReduced(this.model(), point, ports);
    const error = Math.max(...s.flatMap((row, i) => row.map((value, j) => abs(sub(value, sample.s[i][j])))));
    this.revealed.push((REVEALED_SAFETY * error) / sample.residual);
  }

  private add(columns: Block, share: number): boolean {
    const { problem, subspace } = this;
    const fresh = subspace.add(columns, share);
    if (fresh.columns === 0) return false;
    this.ports = this.ports.map((port, k) => {
      const onPort = pickRows(fresh, problem.ports[k].rows);
      const grown = (part: "sources" | "probes"): Block =>
        stacked(toComplex(port[part]), toComplex(innerProducts(onPort, problem.ports[k][part])));
      return { ...port, sources: grown("sources"), probes: grown("probes") };
    });
    return true;
  }
}

/** The worst points, but no two so near each other that their residuals would be nearly the same. */
function choose(problem: Problem, failures: Failure[], count: number, apart: number): number[] {
  const chosen: number[] = [];
  for (const { index } of failures) {
    const distinct = chosen.every((other) => detuning(problem, problem.points[index], problem.points[other]) > apart);
    if (chosen.length < count && distinct) chosen.push(index);
  }
  return chosen;
}

/**
 * Grows a reduced model until its error in S is below the tolerance at all the problem's points. Each round takes the
 * residuals where they are largest through a preconditioner and adds the results to the basis, as in Davidson's method.
 * One factorisation serves all points for as long as that pays. With many sharp resonances it does not, and from then
 * on the worst point gets a factorisation of its own.
 */
export async function reduce(run: Run, problem: Problem, tolerance: number, review: Review): Promise<void> {
  const { points } = problem;
  const growth = new Growth(problem);
  const watchlist = new Watchlist(points.length, tolerance);
  const states = new Map<number, PortState[]>();
  const pickAt = (i: number): Pick => {
    const ports = states.get(i) ?? problem.ports.map(({ model }) => portState(model, points[i]));
    states.set(i, ports);
    return { point: points[i], ports };
  };
  const first = firstCentre(problem);
  let centre = first;
  let picks = spread(points.length, 2).map(pickAt);
  /** The point that the factors were made for, once there is one. */
  let own: number | undefined;
  /** Rounds with the present factors. */
  let rounds = 0;
  // The spectrum of matched layers lies close along the whole band, where one factorisation cannot reach.
  const patience = isOpen(problem.domain) ? ROUNDS.earlyCount : PATIENCE.rounds;
  const biased = problem.domain.materials.some(({ ferrite }) => ferrite?.direction);
  let best = Infinity;
  let progress = 0.3;

  await run.report("factorising", 0);
  let preconditioner = await precondition(run, problem, centre);
  try {
    for (;;) {
      await run.report("sweeping", progress);
      const { columns, share } =
        biased && own === undefined && rounds >= ROUNDS.earlyCount ? ROUNDS.later : ROUNDS.early;
      const grew = await growth.improve(preconditioner, picks, share);
      if (own !== undefined && rounds === 0) await growth.complete(preconditioner, picks[0]);
      const model = growth.model();
      const samples = new Map<number, ReducedSample>();
      const errorAt = (i: number): number => {
        samples.set(i, samples.get(i) ?? solveReduced(model, points[i], pickAt(i).ports));
        return samples.get(i)?.error ?? 0;
      };
      const reduction = { model, basis: growth.subspace.basis, samples };
      let failures = watchlist.failures(errorAt);
      const stuck =
        centre.precision === "double" &&
        own !== undefined &&
        errorAt(own) > tolerance &&
        (!grew || rounds + 1 >= OWN_ROUNDS);
      const exhausted = stuck || model.size >= MOST_FIELDS;
      for (;;) {
        const final = failures.length === 0 || exhausted;
        const more = await review(reduction, final);
        if (!final) break;
        if (exhausted || more.length === 0) return;
        watchlist.add(more);
        failures = watchlist.failures(errorAt);
        if (failures.length > 0) break;
      }
      const [worst] = failures;
      rounds++;
      const stalled = model.size >= PATIENCE.fields || (rounds >= patience && best > PATIENCE.error);
      best = Math.min(best, worst.error);
      const reached = Math.log(Math.min(1, worst.error)) / Math.log(tolerance);
      progress = Math.max(progress + 0.01 * (1 - progress), 0.3 + 0.65 * reached);

      let next: Centre | undefined;
      if (own !== undefined && errorAt(own) > tolerance) {
        if (!grew || rounds >= OWN_ROUNDS) next = { ...centre, precision: "double" };
      } else if (own !== undefined || !grew || stalled) {
        own = worst.index;
        next = { point: points[own], broadening: 0, precision: centre.precision };
      }
      const perRound = Math.max(1, Math.floor(columns / problem.ports.length));
      const chosen = own === undefined ? choose(problem, failures, perRound, first.broadening / (2 * perRound)) : [own];
      picks = chosen.map((i) => ({ ...pickAt(i), sample: samples.get(i) }));
      if (!next) continue;
      preconditioner.release();
      [centre, rounds] = [next, 0];
      await run.report("factorising again", progress);
      preconditioner = await precondition(run, problem, centre);
    }
  } finally {
    preconditioner.release();
  }
}
