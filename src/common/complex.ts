/** A complex number as `[re, im]`, the form it also takes in JSON. */
export type Complex = readonly [re: number, im: number];

export const ZERO: Complex = [0, 0];
export const ONE: Complex = [1, 0];

export const add = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const sub = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
export const mul = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const scale = (a: Complex, factor: number): Complex => [a[0] * factor, a[1] * factor];
export const neg = (a: Complex): Complex => [-a[0], -a[1]];
export const conj = (a: Complex): Complex => [a[0], -a[1]];
export const abs = (a: Complex): number => Math.hypot(a[0], a[1]);
export const arg = (a: Complex): number => Math.atan2(a[1], a[0]);
export const polar = (radius: number, angle: number): Complex => [radius * Math.cos(angle), radius * Math.sin(angle)];
export const exp = (a: Complex): Complex => polar(Math.exp(a[0]), a[1]);
export const log = (a: Complex): Complex => [Math.log(abs(a)), arg(a)];

export function div(a: Complex, b: Complex): Complex {
  const norm = b[0] * b[0] + b[1] * b[1];
  return [(a[0] * b[0] + a[1] * b[1]) / norm, (a[1] * b[0] - a[0] * b[1]) / norm];
}

/** The root with a non-negative real part. */
export function sqrt(a: Complex): Complex {
  const large = Math.sqrt((abs(a) + Math.abs(a[0])) / 2);
  if (large === 0) return ZERO;
  const small = a[1] / (2 * large);
  return a[0] >= 0 ? [large, small] : [Math.abs(small), a[1] < 0 ? -large : large];
}
