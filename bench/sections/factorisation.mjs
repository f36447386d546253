// Ordering against METIS, and factorisation against MUMPS, on matrices of the reference models.
import { fileURLToPath } from "node:url";
import { analyse } from "../../dist/src/linalg/index.js";
import { nestedDissection } from "../../dist/src/linalg/ordering/dissection.js";
import { referenceMatrix } from "../lib/matrices.mjs";
import { writeMatrix } from "../lib/matrix-file.mjs";
import { count, megabytes, runForJson, scratchPath, table, timed } from "../lib/measure.mjs";
import { analyseWithMetis, factorWithMumps } from "../lib/peers.mjs";

const CASES = [
  { model: "idc-alumina", unknowns: 100_000, lossTangent: 0 },
  { model: "idc-alumina", unknowns: 100_000, lossTangent: 1e-3 },
  { model: "stub-yig-biased", unknowns: 100_000 },
  { model: "idc-alumina", unknowns: 300_000, lossTangent: 1e-3 },
];

/** Returns the order for MUMPS: that of METIS, its usual partner, which Debian's sequential build lacks. */
async function compareOrders(title, pattern) {
  const row = table(title, [
    "Order",
    "Entries of L, millions",
    "GFlop of a real LDLᵀ",
    "Ordering, s",
    "Whole analysis, s",
  ]);
  const report = (name, { fill, flops }, ...times) =>
    row(name, (fill / 1e6).toFixed(1), (flops / 1e9).toFixed(1), ...times);
  let ordering;
  const { result: own, seconds } = await timed(() =>
    analyse(pattern, (graph) => {
      const start = performance.now();
      const order = nestedDissection(graph);
      ordering = (performance.now() - start) / 1000;
      return order;
    }),
  );
  report("Polder", own, ordering.toFixed(2), seconds.toFixed(2));
  const metis = analyseWithMetis(pattern);
  if (metis) report("METIS", metis.analysis, metis.seconds.toFixed(2), "");
  else row("METIS is not installed", "", "", "", "");
  return (metis?.analysis ?? own).order;
}

function compareFactorisations(path, kind, order) {
  const row = table("One factorisation in a fresh process; the peak is that of the whole process.", [
    "Solver",
    "Threads",
    "Time, s",
    "× MUMPS",
    "Speed-up",
    "GFlop/s per core",
    "Peak, MB",
    "Estimate, MB",
    "8 columns, ms",
    "Residual",
  ]);
  const mumps = [1, 2].map((threads) => factorWithMumps(path, kind, order, threads));
  mumps.forEach((run, t) => {
    if (run)
      row(
        "MUMPS, double",
        t + 1,
        run.seconds.toFixed(2),
        "",
        (mumps[0].seconds / run.seconds).toFixed(2),
        "",
        megabytes(run.peak),
        "",
        "",
        "",
      );
    else row("MUMPS is not installed", t + 1, ...Array(8).fill(""));
  });
  const script = fileURLToPath(new URL("../lib/factor-once.mjs", import.meta.url));
  for (const precision of ["double", "single"]) {
    const runs = [1, 2].map((threads) =>
      runForJson(process.execPath, [script, path, kind.symmetric, precision, threads]),
    );
    runs.forEach(({ seconds, flops, peak, estimate, apply, residual, fellBack }, t) => {
      row(
        `Polder, ${precision}`,
        t + 1,
        seconds.toFixed(2),
        mumps[t] ? (seconds / mumps[t].seconds).toFixed(2) : "",
        (runs[0].seconds / seconds).toFixed(2),
        (flops / seconds / (t + 1) / 1e9).toFixed(1),
        megabytes(peak),
        megabytes(estimate),
        (1000 * apply).toFixed(0),
        residual.toExponential(0) + (fellBack ? ", after falling back to double" : ""),
      );
    });
  }
}

for (const { model, unknowns, lossTangent } of CASES) {
  const { matrix, symmetric } = await referenceMatrix(model, unknowns, lossTangent);
  const complex = matrix.im !== undefined;
  const title = `### ${model}: ${count(matrix.pattern.size)} unknowns, ${complex ? "complex" : "real"} ${symmetric ? "LDLᵀ" : "LU"}`;
  const order = await compareOrders(title, matrix.pattern);
  writeMatrix(scratchPath("matrix"), matrix);
  compareFactorisations(scratchPath("matrix"), { complex, symmetric }, order);
}
