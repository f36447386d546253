import { neg } from "../common/complex.js";
import { MU0 } from "../common/constants.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import { diagonalOf } from "../fem/pattern.js";
import { type Basis, innerProducts, multiply } from "../linalg/index.js";
import { fullSources } from "./direct.js";
import { type PortState, portState } from "./port-model.js";
import { type Centre, type Preconditioner, precondition } from "./preconditioner.js";
import type { Problem } from "./problem.js";
import { mixed, type ReducedModel, type ReducedSample, solveReduced, unitReaction } from "./reduced-model.js";
import type { Run } from "./run.js";
import { spread } from "./sampling.js";
import { createSketcher } from "./sketch.js";
import { Subspace } from "./subspace.js";
import {
  accumulate,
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

const env = (name: string, value: number): number => Number(process.env[name] ?? value);

/** The points solved after every round, at first; those that fail a wider check join them. */
const TRAINING_POINTS = 24;
/** Of more points than this, only a sample is checked as the model grows. Each answer still carries its own error. */
const MOST_CHECKED = 400;
/** Columns solved together in one round. A block of them costs little more than one, as the factors are read once. */
const COLUMNS_PER_ROUND = 4;
/** A direction is added if it is at least this share of the round's largest. */
const WORTH_ADDING = 0.03;
const MOST_FIELDS = 900;
/**
 * The error in S is the product of the residual with the adjoint's error. The preconditioner stands in for the inverse
 * in that product, and underrates it near resonances by up to about this much.
 */
const SAFETY = 4;

/** A reduced model as it grows, with the fields that its coordinates stand for. */
export interface Reduction {
  model: ReducedModel;
  basis: Basis;
  /** The model's answers at the points that it has been checked at, by index. */
  samples: Map<number, ReducedSample>;
}

/** The middle of the range, with the ferrites' resonances broadened to a quarter of it. */
function firstCentre({ points, domain }: Problem): Centre {
  const range = (values: number[]): [number, number] => {
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    return [(low + high) / 2, high - low];
  };
  const [frequency, band] = range(points.map((point) => point.frequency));
  const [bias, fields] = range(points.map((point) => point.bias ?? 0));
  const ratio = Math.max(0, ...domain.materials.map(({ ferrite }) => ferrite?.gyromagneticRatio ?? 0));
  return {
    point: points[0].bias === undefined ? { frequency } : { frequency, bias },
    broadening: Math.max(band, ratio * MU0 * fields) / 4,
    precision: process.env.DOUBLE ? "double" : "single",
  };
}

/** The residual of each port's state at each point, over all unknowns; the bare sources before there is a model. */
function residualsAt(problem: Problem, basis: Basis, picks: Pick[]): ComplexBlock[] {
  const residuals = picks.flatMap(({ ports, sample }) => {
    const sources = fullSources(problem, ports);
    return sample ? sources.map((_, j) => mixed(sources, sample.mix, j)) : sources;
  });
  if (basis.columns === 0) return residuals;
  const fields = basis.combine(sideBySide(picks.flatMap(({ sample }) => sample?.states ?? [])));
  for (const { matrix, weight } of problem.system.terms) {
    const image = multiply(matrix, fields);
    residuals.forEach((residual, c) => {
      const { point } = picks[Math.floor(c / problem.ports.length)];
      accumulate(residual, columnsOf(image, c), neg(weightAt(weight, point)));
    });
  }
  return residuals;
}

interface Pick {
  point: OperatingPoint;
  ports: readonly PortState[];
  sample?: ReducedSample;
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

/** The worst points, but no two that are near neighbours, whose residuals would be nearly the same. */
function choose(worst: number[], count: number, total: number): number[] {
  const chosen: number[] = [];
  for (const i of worst) {
    if (chosen.length < count && chosen.every((other) => Math.abs(i - other) > total / 10)) chosen.push(i);
  }
  return chosen;
}

/**
 * Grows a reduced model until its error in S is below the tolerance at all the problem's points. Each round takes the
 * residuals where they are largest through a preconditioner and adds the results to the basis, as in Davidson's method.
 * It factorises again, at the worst point, only when the rounds stop paying. It yields the model after every round.
 */
export async function* reduce(run: Run, problem: Problem, tolerance: number): AsyncGenerator<Reduction> {
  const { system, points } = problem;
  const sketch = createSketcher(system.energy, system.isGradient);
  const diagonal = diagonalOf(system.energy);
  const subspace = new Subspace(system.terms, system.energy, sketch);
  const known = new Map<number, PortState[]>();
  const portsAt = (i: number): PortState[] => {
    known.set(i, known.get(i) ?? problem.ports.map(({ model }) => portState(model, points[i])));
    return known.get(i) ?? [];
  };
  let ports = problem.ports.map(({ model, sources, probes, rows }) => ({
    model,
    sketch: sketch(sources, rows),
    sources: zeros(0, sources.columns),
    probes: zeros(0, probes.columns),
  }));
  const perRound = Math.max(1, Math.floor(COLUMNS_PER_ROUND / ports.length));
  const training = new Set(spread(points.length, TRAINING_POINTS));
  const ratios: number[] = [];
  const history: number[] = [];
  let samples = new Map<number, ReducedSample>();
  let chosen = spread(points.length, Math.max(2, perRound));
  let centre = firstCentre(problem);
  await run.report("factorising", 0);
  let preconditioner: Preconditioner = await precondition(run, problem, centre);
  let sinceFactor = 0;
  try {
    for (let progress = 0; ; ) {
      await run.report("sweeping", 0.3 + 0.7 * progress);
      const picks = chosen.map((i) => ({ point: points[i], ports: portsAt(i), sample: samples.get(i) }));
      const residuals = residualsAt(problem, subspace.basis, picks);
      const at = picks.flatMap(({ point }) => ports.map(() => point));
      const corrections = await preconditioner.apply(residuals, at);
      const sizes = residuals.map((r, c) => weigh(columnsOf(corrections, c), r, system.isGradient, diagonal));
      const errors = sizes.map(([reaction], c) => (SAFETY * reaction) / unitReaction(at[c]));
      if (samples.size > 0)
        ratios.push(Math.max(...errors) / Math.max(...picks.map(({ sample }) => sample?.residual ?? 0)));

      const columns = sizes.map(([, length], c) =>
        times(columnsOf(corrections, c), [Math.sqrt(errors[c]) / length || 0, 0]),
      );
      const fresh = subspace.add(realColumns(columns), WORTH_ADDING);
      ports = ports.map((port, k) => {
        const onPort = pickRows(fresh, problem.ports[k].rows);
        const grown = (part: "sources" | "probes"): ComplexBlock =>
          fresh.columns > 0
            ? stacked(port[part], toComplex(innerProducts(onPort, problem.ports[k][part])))
            : port[part];
        return { ...port, sources: grown("sources"), probes: grown("probes") };
      });
      const model: ReducedModel = {
        size: subspace.size,
        terms: system.terms.map(({ weight }, t) => ({ weight, ...subspace.projected[t] })),
        ports,
        frequency: system.frequency,
        calibration: ratios.length > 0 ? Math.max(...ratios.slice(-3)) : 1e6,
      };
      const checked = new Map<number, ReducedSample>();
      const errorAt = (i: number): number => {
        checked.set(i, checked.get(i) ?? solveReduced(model, points[i], portsAt(i)));
        return checked.get(i)?.error ?? 0;
      };
      const failing = (indices: Iterable<number>): number[] =>
        [...indices].filter((i) => !(errorAt(i) <= tolerance)).sort((a, b) => errorAt(b) - errorAt(a));
      let worst = failing(training);
      if (worst.length === 0) {
        worst = failing(spread(points.length, MOST_CHECKED));
        for (const i of worst.slice(0, TRAINING_POINTS)) training.add(i);
      }
      samples = checked;
      if (process.env.DEBUG)
        console.error(
          "size",
          subspace.size,
          "err",
          Math.max(...errors).toExponential(1),
          "cal",
          model.calibration.toExponential(1),
          worst.length,
          worst.length && errorAt(worst[0]).toExponential(1),
          chosen.join(),
          performance.now().toFixed(0),
        );
      yield { model, basis: subspace.basis, samples };
      const stuck = fresh.columns === 0 && sinceFactor === 0;
      if (worst.length === 0 || stuck || subspace.size >= MOST_FIELDS) return;

      chosen = choose(worst, perRound, points.length);
      history.push(errorAt(worst[0]));
      progress = Math.max(progress, Math.min(1, Math.log(Math.min(1, errorAt(worst[0]))) / Math.log(tolerance)));
      sinceFactor++;
      if (fresh.columns === 0 || sinceFactor >= env("EVERY", 1000)) {
        preconditioner.release();
        centre = {
          point: points[chosen[0]],
          broadening: centre.broadening * env("SHRINK", 0.5),
          precision: fresh.columns === 0 ? "double" : centre.precision,
        };
        preconditioner = await precondition(run, problem, centre);
        sinceFactor = 0;
      }
    }
  } finally {
    preconditioner.release();
  }
}
