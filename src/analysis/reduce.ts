import { abs, neg, sub } from "../common/complex.js";
import { type OperatingPoint, weightAt } from "../fem/media.js";
import { type Basis, type Block, type Factor, innerProducts, multiply } from "../linalg/index.js";
import { fullSources, isSymmetric, matrixAt } from "./direct.js";
import type { Problem } from "./problem.js";
import { type ReducedModel, type ReducedSolution, solveReduced } from "./reduced-model.js";
import type { Run } from "./run.js";
import { spread } from "./sampling.js";
import { Subspace } from "./subspace.js";
import { accumulate, type ComplexBlock, columnsOf, innerProduct, pickRows, realBlock, realColumns, sideBySide, times, toComplex, zeros } from "./vectors.js";

const env = (name: string, value: number): number => Number(process.env[name] ?? value);

export async function reduce(run: Run, problem: Problem, tolerance: number): Promise<{ model: ReducedModel; basis: Basis; solutions: ReducedSolution[] }> {
  const { system, couplings, points, modes, analysis } = problem;
  const subspace = new Subspace(system.terms, system.energy, system.isGradient);
  const ports = couplings.map(({ rows, ...coupling }, k) => ({
    ...coupling,
    line: system.ports[k].line.model,
    sketches: coupling.sources.map((source) => subspace.sketch(source, rows)),
    sources: coupling.sources.map((source) => realBlock(0, source.columns)),
  }));
  const current = (): ReducedModel => ({
    size: subspace.size,
    terms: system.terms.map(({ weight }, t) => ({ weight, ...subspace.projected[t] })),
    ports,
    frequency: system.frequency,
  });
  const stack = (top: Block, bottom: Block): Block => {
    const result = realBlock(top.rows + bottom.rows, top.columns);
    for (let j = 0; j < top.columns; j++) {
      result.re.set(columnsOf(top, j).re, j * result.rows);
      result.re.set(columnsOf(bottom, j).re, j * result.rows + top.rows);
    }
    return result;
  };
  const precision = process.env.SINGLE ? "single" : "double";
  const factors: { factor: Factor; point: OperatingPoint; sign: number }[] = [];
  async function refactor(point: OperatingPoint | null): Promise<void> {
    const t0 = performance.now();
    const factor = point ? await run.engine.factor(analysis, matrixAt(system, point), { symmetric: isSymmetric(system), precision }) : await run.engine.factor(analysis, system.energy, { symmetric: true, precision });
    factors.push({ factor, point: point ?? { frequency: system.frequency }, sign: point ? 1 : -1 });
    if (process.env.DEBUG) console.error("factor", point, performance.now() - t0);
  }
  await refactor(process.env.P0 === "energy" ? null : points[Math.floor(env("P0", 0.6) * points.length)]);
  const training = new Set(spread(points.length, 24));
  let picks = spread(points.length, 2);
  let solutions = new Map<number, ReducedSolution>();
  let calibration = 1;
  for (let round = 0; ; round++) {
    const residuals: ComplexBlock[] = [];
    const n = system.pattern.size;
    for (const i of picks) {
      const sources = fullSources(problem, points[i], modes[i]);
      const solution = solutions.get(i);
      residuals.push(...(solution ? sources.map((_, j) => sources.reduce((sum, source, k) => accumulate(sum, source, solution.mix[k][j]), zeros(n))) : sources));
    }
    const pointOf = (column: number): number => picks[Math.floor(column / ports.length)];
    if (round > 0) {
      const fields = subspace.basis.combine(sideBySide(picks.flatMap((i) => solutions.get(i)?.states ?? [])));
      for (const { matrix, weight } of system.terms) {
        const image = multiply(matrix, fields);
        residuals.forEach((residual, c) => {
          accumulate(residual, columnsOf(image, c), neg(weightAt(weight, points[pointOf(c)])));
        });
      }
    }
    const { factor, point, sign } = factors[factors.length - 1];
    const loads = residuals.map((r, c) => {
      const ratio = sign * (point.frequency / points[pointOf(c)].frequency) ** 2;
      const scaled = (v: number, i: number): number => (system.isGradient[i] ? v * ratio : v);
      return { ...r, re: r.re.map(scaled), im: r.im.map(scaled) };
    });
    const corrections = toComplex(await factor.apply(sideBySide(loads)));
    const weighted = multiply(system.energy, corrections);
    const errors = residuals.map((r, c) => {
      const z = columnsOf(corrections, c);
      const only = (v: number, i: number): number => (system.isGradient[i] ? v : 0);
      const g = innerProduct({ ...z, re: z.re.map(only), im: z.im.map(only) }, r);
      return (abs(g) + abs(sub(innerProduct(z, r), g))) / abs(modes[pointOf(c)][0][0].reaction);
    });
    if (round > 0) calibration = Math.max(...errors) / Math.max(...picks.map((i) => solutions.get(i)?.residual ?? 0));
    const worstError = Math.max(...errors);
    const scaledColumns = residuals.map((_, c) => {
      const z = columnsOf(corrections, c);
      return times(z, [Math.sqrt(errors[c] / worstError / innerProduct(z, columnsOf(weighted, c))[0]), 0]);
    });
    const fresh = subspace.add(realColumns(scaledColumns), env("DROP", 0.03));
    ports.forEach((port, k) => {
      const onPort = pickRows(fresh, couplings[k].rows);
      port.sources = port.sources.map((source, t) => stack(source, innerProducts(onPort, couplings[k].sources[t])));
    });
    const model = current();
    const earlier = solutions;
    solutions = new Map();
    const failing = (indices: Iterable<number>): number[] => {
      const list = [...indices];
      for (const i of list) solutions.set(i, solutions.get(i) ?? solveReduced(model, points[i], modes[i]));
      const error = (i: number): number => calibration * (solutions.get(i)?.residual ?? 0);
      return list.filter((i) => error(i) > tolerance).sort((a, b) => error(b) - error(a));
    };
    let worst = failing(training);
    const change = Math.max(...[...training].map((i) => Math.max(...(earlier.get(i)?.s.flat().map((v, k) => abs(sub(v, solutions.get(i)?.s.flat()[k] ?? v))) ?? [0]))));
    if (process.env.DEBUG) console.error("round", round, "size", subspace.size, "err", worstError.toExponential(1), "cal", calibration.toExponential(1), "change", change.toExponential(1), picks.join(), performance.now().toFixed(0));
    if (worst.length === 0) worst = failing(points.keys());
    if (worst.length === 0 || round > 80 || fresh.columns === 0) {
      failing(points.keys());
      for (const { factor } of factors) factor.release();
      return { model, basis: subspace.basis, solutions: points.flatMap((_, i) => solutions.get(i) ?? []) };
    }
    for (const i of worst.slice(0, 8)) training.add(i);
    picks = [];
    for (const i of worst) if (picks.length < env("PICKS", 2) && picks.every((j) => Math.abs(i - j) > points.length / 10)) picks.push(i);
    if (round % env("EVERY", 1000) === env("EVERY", 1000) - 1) await refactor(points[picks[0]]);
  }
}
