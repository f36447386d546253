import type { Complex } from "../common/complex.js";

/** Scattering parameters over frequency. */
export interface Network {
  /** Hz, ascending. */
  frequencies: number[];
  /** `s[f][i][j]` is S(i+1)(j+1). */
  s: Complex[][][];
  /** `z0[f][port]` is the reference impedance in Ω. */
  z0: Complex[][];
}
