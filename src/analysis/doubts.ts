import type { Complex } from "../common/complex.js";
import type { OperatingPoint } from "../fem/media.js";
import { formatQuantity } from "../model/units.js";
import type { Mode } from "./line-model.js";
import type { PowerAccount } from "./power.js";

const hertz = (frequency: number): string => formatQuantity(Number(frequency.toPrecision(4)), "frequency");

/** "at 3 GHz" or "at 12 points from 3 GHz to 5 GHz". */
export function whereIn(points: readonly OperatingPoint[]): string {
  const frequencies = points.map(({ frequency }) => frequency).sort((a, b) => a - b);
  const [low, high] = [frequencies[0], frequencies[frequencies.length - 1]];
  return low === high ? `at ${hertz(low)}` : `at ${points.length} points from ${hertz(low)} to ${hertz(high)}`;
}

/** Below this overlap with the quasi-static field, another mode could be as like it. */
const HYBRID = 0.5;
/** A mode with this residual is far from any that is asked for. */
const UNSOLVED = 0.02;

type Quality = Pick<Mode, "overlap" | "residual">;

/** Warnings about the main modes, given for each point. */
export function modeDoubts(points: readonly OperatingPoint[], modes: readonly (readonly Quality[])[]): string[] {
  const where = (test: (mode: Quality) => boolean): OperatingPoint[] => points.filter((_, i) => modes[i].some(test));
  const hybrid = where(({ overlap }) => overlap < HYBRID);
  const unsolved = where(({ residual }) => residual > UNSOLVED);
  return [
    ...(hybrid.length > 0
      ? [
          `${whereIn(hybrid)} the line's main mode mixes with others, such as magnetostatic or box modes; the one most like the static field is taken.`,
        ]
      : []),
    ...(unsolved.length > 0
      ? [`${whereIn(unsolved)} the line's main mode did not converge. Sweep a narrower range, or add damping.`]
      : []),
  ];
}

/** A warning that a line carries another mode at the highest frequency. */
export function secondModeDoubt(line: string, [, beta]: Complex, frequency: number): string {
  return (
    `${line} carries a second mode at ${hertz(frequency)} (β = ${Number(Math.abs(beta).toPrecision(3))} rad/m), into which a part can lose power. ` +
    "To cut it off, narrow the enclosure, thin the substrate or let the grounds reach the walls."
  );
}

/** The share of the power that may go unaccounted without a warning. */
const UNACCOUNTED = 0.01;

/** A warning where the losses that were integrated do not make up what S lacks, beyond the error of S. */
export function powerDoubts(frequencies: number[], power: PowerAccount[][], errors: number[]): string[] {
  const rests = power.map((accounts) => Math.max(...accounts.map(({ rest }) => Math.abs(rest))));
  const open = frequencies
    .filter((_, i) => rests[i] > Math.max(UNACCOUNTED, errors[i]))
    .map((frequency) => ({ frequency }));
  if (open.length === 0) return [];
  const most = (100 * rests.reduce((a, b) => Math.max(a, b))).toPrecision(2);
  return [
    `${whereIn(open)} up to ${most} % of the power is in no loss of the part: it goes down the ports' lines in other modes. Add line at the ends to see where it is lost.`,
  ];
}
