/** A straight thin conductor: it runs from `from` to `to` at a sideways `offset`, and has an equivalent radius. */
export interface Filament {
  from: number;
  to: number;
  offset: number;
  radius: number;
}

/**
 * Neumann's integral ∬ dl·dl′/R over all pairs of parallel filaments, in m. Times µ₀/4π it is their partial inductance
 * in series. By Babinet's principle, times ε/π it is the capacitance across slots that follow the same path. A flat
 * strip or slot has a quarter of its width for a radius. With `others`, it is the mutual sum of the two sets.
 */
export function neumannSum(filaments: Filament[], others = filaments): number {
  let sum = 0;
  for (const p of filaments) {
    for (const q of others) {
      const distance = Math.hypot(p.offset - q.offset, (p.radius + q.radius) / 2);
      const twice = (u: number): number => u * Math.asinh(u / distance) - Math.hypot(u, distance);
      sum += twice(p.to - q.from) + twice(p.from - q.to) - twice(p.to - q.to) - twice(p.from - q.from);
    }
  }
  return sum;
}

/** The sum for one strip or slot: twice its length times the bracket of Getsinger's formula (thesis 2.31). */
export const straightSum = (length: number, width: number): number =>
  neumannSum([{ from: 0, to: length, offset: 0, radius: width / 4 }]);
