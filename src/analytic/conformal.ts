import { ellipticRatioOfLogs } from "./elliptic.js";

/** The half y > 0 of a coplanar waveguide, m. */
export interface Edges {
  /** The edge of the strip. */
  strip: number;
  /** The inner and the outer edge of the ground; the outer one is infinite for a wide ground. */
  ground: number;
  outer: number;
  /** The side wall, or infinity. */
  wall: number;
}

/** Side walls shield a boundary deeper than this many half-widths to within exp(−12π). */
const DEEPEST = 12;

const logSinh = (u: number): number => u + Math.log(-Math.expm1(-2 * u) / 2);
const logCosh = (u: number): number => u + Math.log((1 + Math.exp(-2 * u)) / 2);

/** ln Π (1 + sign·e^(2u − m·step))(1 + sign·e^(−2u − m·step)) over m = first, first + 2, …: the walls' images. */
function logImages(u: number, step: number, first: number, sign: 1 | -1): number {
  let sum = 0;
  for (let m = first; m * step < 40 + 2 * u; m += 2) {
    sum += Math.log1p(sign * Math.exp(2 * u - m * step)) + Math.log1p(sign * Math.exp(-2 * u - m * step));
  }
  return sum;
}

/**
 * The capacitance per length, over ε, of the region between a sheet without thickness and a plane `depth` away. That
 * plane is grounded metal or a magnetic wall, and the slots are magnetic walls.
 *
 * The region maps onto a half-plane, and from there onto parallel plates: C/ε = 2K(k)/K(k′), where k is the ratio of
 * the images of the two slot edges. The map is tanh(πy/2h) under metal (thesis 1.142) and sinh(πy/2h) under a magnetic
 * wall (1.116). Between side walls these become Jacobi's sn and sd, written here as products over the walls' images.
 * Finite grounds follow 1.118 and 1.121, which know no side walls.
 */
export function regionCapacitance(edges: Edges, depth: number, boundary: "electric" | "magnetic"): number {
  const { strip, ground, outer } = edges;
  if (outer < Infinity && boundary === "electric") {
    // No exact map exists. This scaling is right for a far plane, and for a near one, which hides the outer edges.
    const wide = { ...edges, outer: Infinity, wall: Infinity };
    const narrowing = regionCapacitance(edges, depth, "magnetic") / regionCapacitance(wide, depth, "magnetic");
    return regionCapacitance(wide, depth, "electric") * narrowing;
  }
  const wall = outer < Infinity ? Infinity : edges.wall;
  const height = Math.min(depth, DEEPEST * wall);
  const perLength = Math.PI / (2 * height);
  const step = 2 * wall * perLength;

  // The map is top(y)/bottom(y); both are held as logarithms, since thin layers overflow sinh.
  const top = (y: number): number =>
    height === Infinity ? Math.log(y) : logSinh(y * perLength) + logImages(y * perLength, step, 2, -1);
  const bottom = (y: number): number => {
    if (height === Infinity) return 0;
    const u = y * perLength;
    return boundary === "electric" ? logCosh(u) + logImages(u, step, 2, 1) : logImages(u, step, 1, 1);
  };
  // ln √(1 − map(p)²/map(q)²), by the addition theorem, which subtracts nothing.
  const logGap = (p: number, q: number): number => (top(q + p) + top(q - p)) / 2 - top(q) + bottom(0) - bottom(p);

  let logK = top(strip) - bottom(strip) - top(ground) + bottom(ground);
  let logComplement = logGap(strip, ground);
  if (outer < Infinity) {
    logK += logGap(ground, outer) - logGap(strip, outer);
    logComplement -= logGap(strip, outer);
  }
  return 2 * ellipticRatioOfLogs(logK, logComplement);
}
