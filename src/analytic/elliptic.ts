/** The arithmetic-geometric mean of two non-negative numbers. */
function agm(a: number, b: number): number {
  if (a === 0 || b === 0) return 0;
  while (Math.abs(a - b) > 1e-15 * a) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return a;
}

/** k′ = √(1 − k²). */
export const complement = (k: number): number => Math.sqrt((1 - k) * (1 + k));

/** The complete elliptic integral of the first kind, of the modulus k (not of the parameter k²). */
export const ellipticK = (k: number): number => Math.PI / (2 * agm(1, complement(k)));

/** K(k′), from ln k. Below k = e⁻²⁰ it is ln(4/k) to the last digit, and k itself may underflow. */
const complementaryK = (logK: number): number =>
  logK < -20 ? Math.log(4) - logK : Math.PI / (2 * agm(1, Math.exp(logK)));

/** K(k)/K(k′) from ln k and ln k′. Taking both keeps the digits of a modulus next to 0 or 1, as thin layers give. */
export const ellipticRatioOfLogs = (logK: number, logComplement: number): number =>
  complementaryK(logComplement) / complementaryK(logK);

/** K(k)/K(k′), exact where the thesis uses Hilberg's approximation (1.113, 2.25). */
export const ellipticRatio = (k: number): number => ellipticRatioOfLogs(Math.log(k), Math.log(complement(k)));

/** The incomplete elliptic integral of the first kind F(φ, k) for |φ| ≤ π/2 and k < 1, by Carlson's duplication. */
export function ellipticF(angle: number, k: number): number {
  const sine = Math.sin(angle);
  let [x, y, z] = [Math.cos(angle) ** 2, 1 - (k * sine) ** 2, 1];
  while (z - x > 1e-8 * z) {
    const shift = Math.sqrt(x * y) + Math.sqrt(y * z) + Math.sqrt(z * x);
    [x, y, z] = [(x + shift) / 4, (y + shift) / 4, (z + shift) / 4];
  }
  return sine / Math.sqrt((x + y + z) / 3);
}

/** Jacobi's sn(u, k) for k < 1, by the descending Landen transformation. */
export function jacobiSn(u: number, k: number): number {
  if (k < 1e-8) return Math.sin(u);
  const next = (k / (1 + complement(k))) ** 2;
  const sn = jacobiSn(u / (1 + next), next);
  return ((1 + next) * sn) / (1 + next * sn * sn);
}
