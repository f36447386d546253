// Follows the bias slider with the curves, while another worker follows it with the field.
import { expose } from "comlink";
import type { Solution } from "../../src/analysis/solution.js";
import { type BiasCurves, biasCurves } from "./bias-curves.js";
import { carryFaults } from "./faults.js";

let curves: BiasCurves;

const api = {
  adopt(solution: Solution): void {
    curves = biasCurves(solution);
  },
  fill: () => curves.fill(),
  quick: (bias: number) => curves.quick(bias),
  exact: (bias: number) => curves.exact(bias),
};
export type BiasApi = typeof api;

carryFaults();
expose(api);
