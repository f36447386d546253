// node factor-once.mjs MATRIX SYMMETRIC PRECISION THREADS: one cold factorisation, in a process whose memory is its own.
import { analyse, createEngine, factorMemory, zeroBlock } from "../../dist/src/linalg/index.js";
import { readMatrix } from "./matrix-file.mjs";
import { median, peakMemory, timed } from "./measure.mjs";

const [path, symmetric, precision, threads] = process.argv.slice(2);
const matrix = readMatrix(path);
const kind = { complex: matrix.im !== undefined, symmetric: symmetric === "true", precision };
const analysis = analyse(matrix.pattern);
const engine = await createEngine({ threads: Number(threads) });
const { result: factor, seconds } = await timed(() => engine.factor(analysis, matrix, kind));
const peak = peakMemory();

const load = (columns) => {
  const block = zeroBlock(matrix.pattern.size, columns);
  return { ...block, re: block.re.map((_, p) => Math.sin(p)) };
};
const eight = load(8);
const apply = await median(5, () => factor.apply(eight));
const { residual } = await factor.solve(load(1));
const flops = analysis.flops * (kind.complex ? 4 : 1) * (kind.symmetric ? 1 : 2);
const estimate = factorMemory(analysis, kind, engine.threads);
console.log(
  JSON.stringify({ seconds, flops, peak, estimate, apply, residual, fellBack: factor.precision !== precision }),
);
await engine.close();
