import { hashed } from "./vectors.js";

/**
 * Up to `count` indices below `length`, both ends included. Golden-ratio steps spread them evenly over a list, and over
 * a grid stored row by row whatever its width.
 */
export function spread(length: number, count: number): number[] {
  if (length <= count) return Array.from({ length }, (_, i) => i);
  const inner = Array.from({ length: count - 2 }, (_, i) => Math.floor((((i + 1) * 0.618033988749895) % 1) * length));
  return [...new Set([0, length - 1, ...inner])].sort((a, b) => a - b);
}

/** Points looked at after each step of a model's growth. */
const LOOKS_PER_STEP = 10;
/** Of more points than this, only a sample is checked as a model grows. Others can be added to it. */
const MOST_CHECKED = 250;

export interface Failure {
  index: number;
  error: number;
}

/** Keeps track of where a growing model still fails, without solving it everywhere after every step. */
export class Watchlist {
  /** The last known error of each point that is not known to pass. */
  private readonly pending: Map<number, number>;
  private readonly checked: Set<number>;

  constructor(
    length: number,
    private readonly tolerance: number,
  ) {
    this.checked = new Set(spread(length, MOST_CHECKED));
    this.pending = new Map(spread(length, 8 + Math.ceil(Math.sqrt(length))).map((index) => [index, Number.MAX_VALUE]));
  }

  /** Watches some more points, and keeps them among those that are checked. */
  add(indices: readonly number[]): void {
    for (const index of indices) {
      this.checked.add(index);
      this.pending.set(index, Number.MAX_VALUE);
    }
  }

  private look(index: number, errorAt: (index: number) => number): Failure[] {
    const error = Math.min(errorAt(index), Number.MAX_VALUE);
    this.pending.delete(index);
    if (error <= this.tolerance) return [];
    this.pending.set(index, error);
    return [{ index, error }];
  }

  /**
   * A few points that fail now, the worst first, from among those that were worst when last seen.
   * When none is left, all points are checked; so an empty list means that every point passes.
   */
  failures(errorAt: (index: number) => number): Failure[] {
    const found: Failure[] = [];
    for (const [index] of [...this.pending].sort((a, b) => b[1] - a[1])) {
      if (found.length < LOOKS_PER_STEP) found.push(...this.look(index, errorAt));
    }
    const all = found.length > 0 ? found : [...this.checked].flatMap((index) => this.look(index, errorAt));
    return all.sort((a, b) => b.error - a.error);
  }
}

/** Every so many indices below `length` and the last, about `count` in all, with the two of them around each index. */
export function strided(
  length: number,
  count: number,
): { indices: number[]; around: (index: number) => [number, number] } {
  const stride = Math.ceil(length / count);
  return {
    indices: Array.from({ length }, (_, i) => i).filter((i) => i % stride === 0 || i === length - 1),
    around: (i) => [Math.floor(i / stride), Math.ceil(i / stride)],
  };
}

/** Up to `count` indices, each the more likely the greater its weight, and spread evenly as far as that allows. */
export function weightedSpread(weights: readonly number[], count: number): number[] {
  const total = weights.reduce((a, b) => a + b, 0);
  const marks = spread(2 ** 20, count).map((mark) => (mark / 2 ** 20) * total);
  const indices = new Set<number>();
  let reached = 0;
  weights.forEach((weight, index) => {
    reached += weight;
    for (; marks.length > 0 && marks[0] < reached; marks.shift()) indices.add(index);
  });
  return [...indices];
}

/**
 * The same as a `Watchlist` for a model that is dear to solve. A point that has passed is not looked at again, unless
 * it is added anew.
 */
export class Checklist {
  private readonly pending = new Map<number, number>();

  constructor(private readonly tolerance: number) {}

  add(indices: readonly number[]): void {
    // In an order that spreads out, so that the first few stand for all.
    for (const index of indices.toSorted((a, b) => hashed(a) - hashed(b))) this.pending.set(index, Number.MAX_VALUE);
  }

  /** A few points that fail now, the worst first. An empty list means that all have passed. */
  failures(errorAt: (index: number) => number): Failure[] {
    const found: Failure[] = [];
    for (const [index] of [...this.pending].sort((a, b) => b[1] - a[1])) {
      if (found.length === LOOKS_PER_STEP) break;
      const error = Math.min(errorAt(index), Number.MAX_VALUE);
      this.pending.delete(index);
      if (error <= this.tolerance) continue;
      this.pending.set(index, error);
      found.push({ index, error });
    }
    return found.sort((a, b) => b.error - a.error);
  }
}
