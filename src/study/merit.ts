import type { Aim } from "./study.js";

// `values` hold one number for each aim.

/** By how much a value misses its aim when a target is given `slack`, and a limit is tightened by `margin`. */
function miss(aim: Aim, value: number, slack: number, margin: number): number {
  if (!("value" in aim)) return 0;
  const off = value - aim.value;
  if (aim.kind === "target") return Math.max(0, Math.abs(off) - slack * aim.tolerance);
  return Math.max(0, (aim.kind === "above" ? -off : off) + margin * aim.tolerance);
}

export const meets = (aim: Aim, value: number): boolean => miss(aim, value, 1, 0) === 0;
export const meetsAll = (aims: Aim[], values: number[]): boolean => aims.every((aim, k) => meets(aim, values[k]));
export const hasObjective = (aims: Aim[]): boolean => aims.some((aim) => !("value" in aim));

/** The sum of squared misses, in tolerances. */
const misfit = (aims: Aim[], values: number[]): number =>
  aims.reduce((sum, aim, k) => sum + ("value" in aim ? (miss(aim, values[k], 0, 1) / aim.tolerance) ** 2 : 0), 0);

const objective = (aims: Aim[], values: number[]): number =>
  aims.reduce((sum, { kind }, k) => sum + (kind === "min" ? values[k] : kind === "max" ? -values[k] : 0), 0);

/**
 * What a search minimises. With a max or min it is that plus `penalty` times the other aims' misses, each measured
 * against its spread over the values seen; otherwise it is the misfit.
 */
export function meritOf(aims: Aim[], seen: number[][], penalty: number): (values: number[]) => number {
  if (!hasObjective(aims)) return (values) => Math.sqrt(misfit(aims, values));
  const spreads = aims.map((aim, k) => {
    const column = seen.map((values) => values[k]);
    return Math.max(...column) - Math.min(...column) || ("value" in aim ? aim.tolerance : 1);
  });
  const spread = spreads[aims.findIndex((aim) => !("value" in aim))];
  return (values) =>
    aims.reduce(
      (sum, aim, k) => sum + (penalty * miss(aim, values[k], 0.5, 0.5)) / spreads[k],
      objective(aims, values) / spread,
    );
}

export function leastBy<T>(items: T[], cost: (item: T) => number): T {
  return items.reduce((best, item) => (cost(item) < cost(best) ? item : best));
}

/** Of the trials that meet every aim, the best; if none does, the nearest. */
export function bestOf<T extends { values: number[] }>(aims: Aim[], trials: T[]): T {
  const met = trials.filter(({ values }) => meetsAll(aims, values));
  const rank = met.length > 0 && hasObjective(aims) ? objective : misfit;
  return leastBy(met.length > 0 ? met : trials, ({ values }) => rank(aims, values));
}
