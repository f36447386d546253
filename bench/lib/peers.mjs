// METIS and MUMPS, from Debian's packages metis and libmumps-seq-dev. They serve the benchmark only.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { analyse } from "../../dist/src/linalg/index.js";
import { isInstalled, runForJson, scratchPath } from "./measure.mjs";

/** The analysis with the order of METIS, which gets the same compressed graph; nothing if it is not installed. */
export function analyseWithMetis(pattern) {
  if (!isInstalled("ndmetis")) return undefined;
  let seconds;
  const analysis = analyse(pattern, ({ size, start, neighbours, weights }) => {
    const path = scratchPath("graph");
    const lines = Array.from(weights, (weight, v) =>
      [weight, ...neighbours.subarray(start[v], start[v + 1]).map((u) => u + 1)].join(" "),
    );
    writeFileSync(path, `${size} ${start[size] / 2} 010\n${lines.join("\n")}\n`);
    seconds = Number(execFileSync("ndmetis", [path], { encoding: "utf8" }).match(/Ordering:\s+(\S+)/)[1]);
    const order = new Int32Array(size);
    for (const [v, place] of readFileSync(`${path}.iperm`, "utf8").trim().split("\n").entries()) order[place] = v;
    return order;
  });
  return { analysis, seconds };
}

/** Factors the matrix of a file in double precision and the given order; nothing if MUMPS cannot be built against. */
export function factorWithMumps(path, { complex, symmetric }, order, threads) {
  const program = scratchPath("mumps");
  const source = fileURLToPath(new URL("mumps.c", import.meta.url));
  const flags = complex ? ["-DCOMPLEX", "-lzmumps_seq"] : ["-ldmumps_seq"];
  if (spawnSync("cc", ["-O2", source, "-o", program, ...flags]).status !== 0) return undefined;
  writeFileSync(scratchPath("order"), order);
  return runForJson(program, [path, scratchPath("order"), symmetric ? 2 : 0], {
    OPENBLAS_NUM_THREADS: String(threads),
  });
}
