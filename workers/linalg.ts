// The script of a solver thread. scripts/build-kernels.mjs bundles it into a string, so it needs no file of its own.
import { expose } from "comlink";
import { analyse } from "../src/linalg/sparse/analysis.js";
import { sumClaimedRows } from "../src/linalg/sparse/elements-parallel.js";
import { runTask } from "../src/linalg/sparse/eliminate.js";
import { runSubstitution } from "../src/linalg/sparse/substitute.js";
import type { SparsePattern } from "../src/linalg/types.js";
import { parentEndpoint } from "../src/platform/index.js";

const api = {
  analyse: (pattern: SparsePattern) => ({ ...analyse(pattern), pattern: undefined }),
  runTask,
  runSubstitution,
  sumClaimedRows,
};
export type WorkerApi = typeof api;

expose(api, parentEndpoint());
