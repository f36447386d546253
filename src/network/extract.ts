import { abs, add, type Complex, div, ONE, scale, sub } from "../common/complex.js";
import { PolderError } from "../common/errors.js";
import { checkReciprocity } from "./checks.js";
import { dispersion } from "./dispersion.js";
import { atFrequencies, hertz, rounded, withUnit } from "./format.js";
import { cellBranches, cellOfChain, cellRungs, ladderS, type Rung, TOPOLOGIES, type Topology } from "./ladder.js";
import { linearFit, minimise } from "./least-squares.js";
import { isFiniteComplex, type Matrix, maxNorm, tabulate } from "./matrix.js";
import { filterFrequencies, requireTwoPort, validateNetwork } from "./network.js";
import { fromS } from "./parameters.js";
import { renormalise } from "./renormalise.js";
import type { Network } from "./types.js";
import { median, TURN } from "./unwrap.js";

/** A lossless circuit fitted to a two-port. */
export interface Extraction<Name extends string = string> {
  circuit: "capacitor" | "stub" | "crlh";
  /** F and H: the constants that fit S best over the whole sweep. */
  values: Record<Name, number>;
  /** |ΔS| between data and circuit: its root mean square over all entries, its largest value, and where that is. */
  misfit: { rms: number; max: number; frequency: number };
  /** Hz. Those of the data, without 0 Hz. */
  frequencies: number[];
  /** The values that each frequency gives on its own, null where it gives none. A CRLH cell has no such values. */
  byFrequency: Partial<Record<Name, (number | null)[]>>;
  /** The data and the circuit, in the real impedance that the misfit refers to. */
  data: Network;
  fitted: Network;
  warnings: string[];
}

export interface CrlhExtraction extends Extraction<"LR" | "CR" | "LL" | "CL"> {
  topology: Topology;
  cells: number;
  /** Hz: 1/(2π√(LR·CL)) and 1/(2π√(LL·CR)), equal in a balanced cell. Null if an element is not positive. */
  seriesResonance: number | null;
  shuntResonance: number | null;
}

/** The data with frequency and impedance scaled to about 1. An element of scaled value 1 is `farad` or `henry`. */
interface Scaled {
  data: Network;
  w: number[];
  farad: number;
  henry: number;
}

const UNIT_PORTS = [ONE, ONE];
/** The fit uses at most this many frequencies, evenly picked; the misfit uses all. */
const FIT_POINTS = 1000;

function prepare(network: Network): Scaled {
  validateNetwork(network);
  requireTwoPort(network, "Extraction");
  const above = filterFrequencies(network, (frequency) => frequency > 0);
  if (above.frequencies.length === 0) throw new PolderError("Extraction needs a frequency above 0 Hz.");
  const resistance = median(above.z0.map((z0) => abs(z0[0])));
  const middle = median(above.frequencies);
  const w = above.frequencies.map((frequency) => frequency / middle);
  return {
    data: renormalise(above, resistance),
    w,
    farad: 1 / (TURN * middle * resistance),
    henry: resistance / (TURN * middle),
  };
}

type Circuit = (x: number[], w: number) => Matrix;

function residualsOf({ data, w }: Scaled, circuit: Circuit): (x: number[]) => number[] {
  const stride = Math.ceil(w.length / FIT_POINTS);
  return (x) => {
    const residuals: number[] = [];
    for (let f = 0; f < w.length; f += stride) {
      const s = circuit(x, w[f]);
      for (let k = 0; k < 4; k++) residuals.push(...sub(s[k >> 1][k & 1], data.s[f][k >> 1][k & 1]));
    }
    return residuals;
  };
}

/** The fitted network, its misfit, and warnings of what a lossless reciprocal circuit cannot follow. */
function judge(
  { data, w }: Scaled,
  circuit: Circuit,
  x: number[],
): Omit<Extraction, "circuit" | "values" | "byFrequency"> {
  const { frequencies } = data;
  const fitted = { ...data, s: w.map((at) => circuit(x, at)) };
  const errors = data.s.map((s, f) => tabulate(2, (i, j) => sub(fitted.s[f][i][j], s[i][j])));
  const squares = errors.flat(2).reduce((sum, z) => sum + abs(z) ** 2, 0);
  if (!Number.isFinite(squares)) throw new PolderError("No finite circuit of this kind fits the data.");
  const largest = errors.map(maxNorm);
  const worst = largest.reduce((best, value, f) => (value > largest[best] ? f : best), 0);
  const misfit = { rms: Math.sqrt(squares / (4 * w.length)), max: largest[worst], frequency: frequencies[worst] };

  const warnings: string[] = [];
  if (misfit.max > 0.05) {
    const cure = "Remove the feed lines (--shift) or narrow the band (--from, --to); loss is not in the circuit.";
    warnings.push(`The circuit misses S by ${rounded(misfit.max, 2)} at ${hertz(misfit.frequency)}. ${cure}`);
  }
  const reciprocity = checkReciprocity(data, 0.05);
  if (!reciprocity.passed) {
    const gap = `|S21 − S12| is ${rounded(reciprocity.worst, 2)} at ${hertz(reciprocity.frequency)}`;
    warnings.push(`The data are nonreciprocal (${gap}). The circuit follows the mean of both directions.`);
  }
  return { misfit, frequencies, data, fitted, warnings };
}

/**
 * A capacitor is a Π of capacitors and a stub a T of inductors (Zhou 2012, equations 2.36 to 2.45), here with unequal
 * sides. They are duals, so one routine serves: the middle element is Cs or Lp, and the sides are Cp or Ls.
 */
function extractThree(network: Network, kind: "capacitor" | "stub", middle: string, side: string): Extraction {
  const scaled = prepare(network);
  const { data, w } = scaled;
  const isPi = kind === "capacitor";
  const [unit, symbol] = isPi ? [scaled.farad, "F"] : [scaled.henry, "H"];
  const single = data.s.map((s, f) => {
    const m = fromS(s, UNIT_PORTS, isPi ? "Y" : "Z");
    if (!m) return undefined;
    const mutual = ((isPi ? -1 : 1) * (m[0][1][1] + m[1][0][1])) / 2;
    return [mutual, m[0][0][1] - mutual, m[1][1][1] - mutual].map((value) => value / w[f]);
  });
  const known = single.filter((values) => values !== undefined);
  if (known.every(([mutual]) => mutual === 0)) {
    const cause = known.length > 0 ? "S21 is 0 or has no reactive part" : `there is no ${isPi ? "Y" : "Z"} matrix`;
    throw new PolderError(`${middle} has no value: ${cause} at any frequency. Is this a ${kind}?`);
  }

  const [inner, outer] = isPi ? (["series", "shunt"] as const) : (["shunt", "series"] as const);
  const circuit: Circuit = (x, at) => {
    const centre: Rung = [inner, -1 / (at * x[0])];
    return ladderS([[outer, at * x[1]], centre, [outer, at * x[2]]]);
  };
  const start = [0, 1, 2].map((k) => median(known.map((values) => values[k])));
  const { x } = minimise(residualsOf(scaled, circuit), start);
  const named = <T>(pick: (read: (values: number[]) => number) => T): Record<string, T> => ({
    [middle]: pick((v) => v[0] * unit),
    [side]: pick((v) => ((v[1] + v[2]) / 2) * unit),
    [`${side}1`]: pick((v) => v[1] * unit),
    [`${side}2`]: pick((v) => v[2] * unit),
  });
  const values = named((read) => read(x));
  const byFrequency = named((read) => single.map((v) => (v ? read(v) : null)));

  const judged = judge(scaled, circuit, x);
  const { warnings } = judged;
  const singular = data.frequencies.filter((_, f) => !single[f]);
  if (singular.length > 0)
    warnings.push(`There is no ${isPi ? "Y" : "Z"} matrix ${atFrequencies(singular)}, and so no single values there.`);
  const fifth = Math.ceil(known.length / 5);
  const [low, high] = [known.slice(0, fifth), known.slice(-fifth)].map((part) => median(part.map((v) => v[0])) * unit);
  if (x[0] <= 0)
    warnings.push(
      `${middle} comes out negative: over this band the part is not a ${kind}, or its feed lines are still in the data.`,
    );
  else if (Math.abs(high - low) > 0.1 * values[middle]) {
    const drift = `${withUnit(low, symbol, 3)} at the low end of the sweep to ${withUnit(high, symbol, 3)} at the high end`;
    warnings.push(`${middle} runs from ${drift}, so the part is not lumped over this band. Narrow it with --to.`);
  }
  if (x[0] > 0 && values[side] < -0.02 * values[middle]) {
    warnings.push(`${side} is negative: the reference planes probably lie too far inside the part.`);
  }
  return { circuit: kind, values, byFrequency, ...judged };
}

/** The series Cs of a gap or interdigital capacitor and its shunt Cp, the mean of Cp1 and Cp2 at the two ports. */
export const extractCapacitor = (network: Network): Extraction<"Cs" | "Cp" | "Cp1" | "Cp2"> =>
  extractThree(network, "capacitor", "Cs", "Cp");

/** The shunt Lp of a shorted stub and its series Ls, the mean of Ls1 and Ls2 at the two ports. */
export const extractStub = (network: Network): Extraction<"Lp" | "Ls" | "Ls1" | "Ls2"> =>
  extractThree(network, "stub", "Lp", "Ls");

export interface CrlhOptions {
  /** The network is this many equal cells, at most 64. Default 1. */
  cells?: number;
  /** By default, whichever fits best. */
  topology?: Topology;
}

/** For each way to share the chain's phase among its cells, the ABCD matrix of one cell at each frequency. */
function candidateCells({ data }: Scaled, cells: number): (Matrix | undefined)[][] {
  const whole = data.s.map((s) => fromS(s, UNIT_PORTS, "ABCD"));
  if (whole.every((m) => !m)) throw new PolderError("S21 is 0 at every frequency, so there is no cell to fit.");
  if (cells === 1) return [whole];
  const { frequencies, forward, backward } = dispersion(data, { length: 1, cells });
  const total = new Map(frequencies.map((frequency, k) => [frequency, scale(add(forward[k], backward[k]), 0.5)]));
  return Array.from({ length: cells }, (_, turns) =>
    whole.map((m, f) => {
      const gammaL = total.get(data.frequencies[f]);
      return m && gammaL && cellOfChain(m, div(add(gammaL, [0, TURN * turns]), [cells, 0]), cells);
    }),
  );
}

/** Both branches are linear in their unknowns, X = ωLR − 1/(ωCL) and B = ωCR − 1/(ωLL), which gives a first guess. */
function guessCell({ data, w }: Scaled, abcd: (Matrix | undefined)[], topology: Topology): number[] {
  return [0, 1].flatMap((branch) => {
    const [rising, falling, target]: number[][] = [[], [], []];
    abcd.forEach((m, f) => {
      const value: Complex | undefined = m && cellBranches(m, topology)[branch];
      if (!value || !isFiniteComplex(value)) return;
      // S says little about a large branch, or about anything where little passes.
      const weight = abs(data.s[f][1][0]) / (1 + abs(value) ** 2);
      rising.push(weight * w[f]);
      falling.push(-weight / w[f]);
      target.push(weight * value[1]);
    });
    return linearFit([rising, falling], target);
  });
}

/** Fits the cell of a composite right/left-handed line: LR and CL in series, CR and LL in shunt (Zhou 2012, §4.2.1). */
export function extractCrlh(network: Network, { cells = 1, topology }: CrlhOptions = {}): CrlhExtraction {
  if (!Number.isInteger(cells) || cells < 1 || cells > 64)
    throw new PolderError("The number of cells must be from 1 to 64.");
  const scaled = prepare(network);
  if (scaled.w.length < 2) throw new PolderError("The four elements of a CRLH cell need at least two frequencies.");
  const candidates = candidateCells(scaled, cells);
  const fits = (topology ? [topology] : TOPOLOGIES).map((shape) => {
    const circuit: Circuit = (x, w) => ladderS(cellRungs(shape, w * x[0] - x[1] / w, w * x[2] - x[3] / w), cells);
    const residuals = residualsOf(scaled, circuit);
    const guesses = candidates.map((abcd) => guessCell(scaled, abcd, shape));
    const costs = guesses.map((x) => residuals(x).reduce((sum, r) => sum + r * r, 0));
    const start =
      guesses[costs.reduce((best, cost, k) => (cost < costs[best] || Number.isNaN(costs[best]) ? k : best), 0)];
    return { shape, circuit, ...minimise(residuals, start) };
  });
  const { shape, circuit, x } = fits.reduce((best, fit) =>
    fit.cost < best.cost || Number.isNaN(best.cost) ? fit : best,
  );

  const { farad, henry } = scaled;
  const values = { LR: x[0] * henry, CR: x[2] * farad, LL: henry / x[3], CL: farad / x[1] };
  if (!Object.values(values).every(Number.isFinite)) {
    throw new PolderError("The data show no series capacitor or no shunt inductor, so this is not a CRLH cell.");
  }
  const judged = judge(scaled, circuit, x);
  ["LR", "CL", "CR", "LL"].forEach((name, k) => {
    const reach = Math.abs(x[k]) * (k % 2 === 0 ? scaled.w[scaled.w.length - 1] : 1 / scaled.w[0]) * cells;
    if (reach < Math.max(1e-6, judged.misfit.rms))
      judged.warnings.push(`${name} moves S by less than the misfit, so the data do not determine it.`);
    else if (x[k] < 0)
      judged.warnings.push(`${name} comes out negative: over this band the part is not a lumped CRLH cell.`);
  });
  const resonance = (l: number, c: number): number | null => (l > 0 && c > 0 ? 1 / (TURN * Math.sqrt(l * c)) : null);
  const [seriesResonance, shuntResonance] = [resonance(values.LR, values.CL), resonance(values.LL, values.CR)];
  return {
    circuit: "crlh",
    values,
    byFrequency: {},
    topology: shape,
    cells,
    seriesResonance,
    shuntResonance,
    ...judged,
  };
}
