import { abs, add, type Complex, div, mul, neg, scale, sub } from "../common/complex.js";
import { wavenumber } from "../common/constants.js";
import { PolderError } from "../common/errors.js";
import type { OperatingPoint } from "../fem/media.js";
import type { Order } from "../fem/shapes.js";
import { type Domain, isOpen } from "../mesh/domain.js";
import type { Accuracy, Model } from "../model/model.js";
import { COARSEST, ERROR_PER_DIFFERENCE, ROUGH_SOLVE, targetOf } from "./accuracy.js";
import { discretiseLine, simplifications } from "./discretise.js";
import { modeDoubts, secondModeDoubt, whereIn } from "./doubts.js";
import { type FieldSamples, sampleMode } from "./fields.js";
import { leakDoubts } from "./leak-doubts.js";
import type { ModePair } from "./line-model.js";
import { modesAt, onMesh, type ReducedLine } from "./line-reduce.js";
import { type HigherMode, higherModes, propagates } from "./line-spectrum.js";
import { otherRates, portLine } from "./problem.js";
import { type Pass, refine } from "./refinement.js";
import { type Run, type RunOptions, within, withRun } from "./run.js";
import { strided } from "./sampling.js";

export interface ModesOptions extends RunOptions {
  /** Default: the model's. The relative error of γ and of the impedance is held to a tenth of its error in S. */
  accuracy?: Accuracy;
  /** How many forward modes to find, the main one included. Default: 1. */
  count?: number;
  /** Seconds within which refinement should end. Default: 60. The first mesh is always solved. */
  timeLimit?: number;
}

/** The main mode's direction, or the index of a higher mode. */
export type WhichMode = "forward" | "backward" | number;

export type Rlgc = Record<"resistance" | "inductance" | "conductance" | "capacitance", number>;

/** The modes of the cross-section at port 1. Lists run over the frequencies. */
export interface LineModes {
  frequencies: number[];
  /** γ = α + jβ of the main mode towards +x and towards −x, 1/m. Both parts are positive for an ordinary wave. */
  forward: Complex[];
  backward: Complex[];
  /** Power-voltage impedance |V|²/2P* of the forward and the backward mode, Ω. */
  impedance: Complex[];
  backwardImpedance: Complex[];
  /** −γ²/k₀² of the forward mode. On a ferrite it holds the effective permeability too. */
  effectivePermittivity: Complex[];
  /** Series resistance Ω/m and inductance H/m, shunt conductance S/m and capacitance F/m; of the mean of both directions. */
  rlgc: Rlgc[];
  /** γ of the other forward modes that were asked for, from the least to the most cut off. */
  higher: Complex[][];
  /** An estimate of the largest relative error of the main mode's γ and impedance. */
  errorEstimate: number[];
  unknowns: number;
  warnings: string[];
  /**
   * A mode's fields at the frequency of the given index, at points given as x, y, z; x is ignored.
   * The main mode carries 1 W; a higher mode has an arbitrary amplitude.
   */
  field(index: number, which: WhichMode, points: Float64Array): FieldSamples;
}

const MOST_MODES = 12;
/** The error allowed in γ and the impedance, per unit of error in S: a line is many radians long. */
const RELATIVE_TARGET = 1 / 10;

/** The error is estimated at about this many frequencies at most; those between take the larger neighbour's. */
const ESTIMATED_POINTS = 25;

interface SolvedLine {
  line: ReducedLine;
  pairs: ModePair[];
}

async function solveLine(
  run: Run,
  domain: Domain,
  order: Order,
  points: OperatingPoint[],
  modeTolerance?: number,
): Promise<SolvedLine> {
  const [port] = domain.ports;
  if (port.kind !== "wave") throw new PolderError("port 1 is lumped, so it has no line whose modes could be found.");
  const line = await portLine(run, domain, port, { order, points, modeTolerance });
  const models = line.branches.map(({ model }) => model);
  return { line, pairs: points.map((point) => modesAt(models, point)) };
}

const relativeDifference = (fine: ModePair, rough: ModePair): number =>
  Math.max(
    ...fine.flatMap((mode, side) =>
      (["sigma", "impedance"] as const).map((key) => abs(sub(mode[key], rough[side][key])) / abs(mode[key])),
    ),
  );

/** Rounding leaves a lossless line a loss of either sign, far below the accuracy of the mode. */
const tidy = ([re, im]: Complex): Complex => {
  const noise = 1e-7 * Math.hypot(re, im);
  return [Math.abs(re) < noise ? 0 : re, Math.abs(im) < noise ? 0 : im];
};

/** R + jωL = γZ and G + jωC = γ/Z */
function rlgcOf([forward, backward]: ModePair, frequency: number): Rlgc {
  const gamma = scale(sub(backward.sigma, forward.sigma), 0.5);
  const impedance = scale(add(forward.impedance, backward.impedance), 0.5);
  const [[resistance, reactance], [conductance, susceptance]] = [mul, div].map((join) => tidy(join(gamma, impedance)));
  const omega = 2 * Math.PI * frequency;
  return { resistance, inductance: reactance / omega, conductance, capacitance: susceptance / omega };
}

/** A line in third order, with the estimate of its error that the second gives. */
interface LinePass extends SolvedLine, Pass {
  domain: Domain;
  rough: ReducedLine;
  errorEstimate: number[];
}

async function linePass(run: Run, domain: Domain, points: OperatingPoint[], target: number): Promise<LinePass> {
  const { indices, around } = strided(points.length, ESTIMATED_POINTS);
  const compared = indices.map((i) => points[i]);
  const rough = await solveLine(within(run, 0, 0.3), domain, 2, compared, (ROUGH_SOLVE * target) / RELATIVE_TARGET);
  const { line, pairs } = await solveLine(within(run, 0.3, 1), domain, 3, points, Math.min(2 * target, 2e-3));
  const differences = indices.map((i, k) => relativeDifference(pairs[i], rough.pairs[k]));
  const errorEstimate = points.map(
    (_, i) => ERROR_PER_DIFFERENCE[3] * Math.max(...around(i).map((k) => differences[k])),
  );
  return {
    domain,
    line,
    pairs,
    rough: rough.line,
    errorEstimate,
    error: errorEstimate.reduce((a, b) => Math.max(a, b)),
  };
}

async function findModes(run: Run, model: Model, options: ModesOptions): Promise<LineModes> {
  const { accuracy = model.accuracy, count = 1, timeLimit = 60 } = options;
  const { frequencies } = model;
  const points = frequencies.map((frequency) => ({ frequency }));
  const target = RELATIVE_TARGET * targetOf(accuracy);
  // The higher modes include those that a mirror wall would hide.
  const mesh = (growth: number): Domain => discretiseLine(model, growth, { whole: count > 1 });
  const meshingShare = count > 1 ? 0.1 : 1;
  const { best, shortfall } = await refine<LinePass>(within(run, 0, meshingShare), {
    domain: model.kind === "mesh" ? mesh(COARSEST) : mesh,
    solve: (part, domain) => linePass(part, domain, points, target),
    order: 3,
    // A cross-section is cheap, so it starts finer than a volume.
    growth: (target > 2e-3 ? 0.8 : 0.55) * COARSEST,
    target,
    timeLimit,
  });
  const { domain, line, pairs, errorEstimate } = best;
  const higher: HigherMode[][] = [];
  for (const [i, point] of points.entries()) {
    if (count > 1) await run.report("higher modes", meshingShare + ((1 - meshingShare) * i) / points.length);
    higher.push(
      count > 1
        ? await higherModes(run.engine, line.system, point, onMesh(line.branches[0], pairs[i][0]), count - 1)
        : [],
    );
  }
  const top = points[points.length - 1];
  const travelling = isOpen(domain) ? [] : (await otherRates(run, best.rough, top)).filter(propagates);
  const missed = points.filter((_, i) => errorEstimate[i] > target);
  const short = points.filter((_, i) => higher[i].length < count - 1);
  const warnings = [
    ...simplifications(model, 2),
    ...travelling.slice(0, 1).map((gamma) => secondModeDoubt("the line", gamma, top.frequency)),
    ...leakDoubts(
      model,
      pairs.map((pair) => [{ modes: pair }]),
    ),
    ...modeDoubts(points, pairs),
  ];
  if (missed.length > 0) {
    warnings.push(
      `${whereIn(missed)} the relative error is up to ${best.error.toPrecision(2)}, not the ${target} asked for: ${shortfall}.`,
    );
  }
  if (short.length > 0) warnings.push(`${whereIn(short)} fewer than ${count} modes converged.`);
  const forward = pairs.map(([{ sigma }]) => tidy(neg(sigma)));
  return {
    frequencies,
    forward,
    backward: pairs.map(([, { sigma }]) => tidy(sigma)),
    impedance: pairs.map(([mode]) => tidy(mode.impedance)),
    backwardImpedance: pairs.map(([, mode]) => tidy(mode.impedance)),
    effectivePermittivity: forward.map((gamma, i) =>
      tidy(scale(mul(gamma, gamma), -(wavenumber(frequencies[i]) ** -2))),
    ),
    rlgc: pairs.map((pair, i) => rlgcOf(pair, frequencies[i])),
    higher: higher.map((list) => list.map(({ gamma }) => tidy(gamma))),
    errorEstimate,
    unknowns: line.system.section.size,
    warnings,
    field(index, which, at) {
      const side = which === "backward" ? 1 : 0;
      const [main, other] = [pairs[index]?.[side], typeof which === "number" ? higher[index]?.[which] : null];
      if (!main || other === undefined)
        throw new PolderError(`there is no mode ${which} at frequency number ${index}.`);
      const mode = other ? { sigma: neg(other.gamma), unknowns: other.field } : onMesh(line.branches[side], main);
      return sampleMode(domain, line.system.section, points[index], mode, at);
    },
  };
}

/** The modes of a model's cross-section at port 1, refined until their estimated error meets its accuracy. */
export function modes(model: Model, options: ModesOptions = {}): Promise<LineModes> {
  const { count = 1 } = options;
  if (!(Number.isInteger(count) && count >= 1 && count <= MOST_MODES)) {
    return Promise.reject(new PolderError(`ask for 1 to ${MOST_MODES} modes, not ${count}.`));
  }
  return withRun(options, (run) => findModes(run, model, options));
}
