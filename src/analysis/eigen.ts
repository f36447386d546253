import { abs, arg, type Complex, mul, polar, sub } from "../common/complex.js";
import { EPS0 } from "../common/constants.js";
import { PolderError } from "../common/errors.js";
import type { Form } from "../fem/assemble.js";
import type { Order } from "../fem/shapes.js";
import type { Space } from "../fem/space.js";
import { allCellTerms, assembleVolume } from "../fem/volume.js";
import { inOnePiece } from "../geometry/pieces.js";
import { availableMemory, multiply } from "../linalg/index.js";
import { type Domain, isOpen } from "../mesh/domain.js";
import type { Model } from "../model/model.js";
import { hertz } from "../network/format.js";
import { DRAFT, targetOf } from "./accuracy.js";
import { admission } from "./budget.js";
import { discretise, simplifications } from "./discretise.js";
import { type RefinementOptions, refineUntil } from "./eigen-converge.js";
import { absorbingLayers, bareDomain, type Ends, walled } from "./eigen-ends.js";
import { magnetostaticBands, type Range, windowsOf, without } from "./eigen-weights.js";
import { type Eigenpair, searchWindow } from "./eigen-window.js";
import { type FieldSamples, volumeSampler } from "./fields.js";
import { buildProblem, type Problem } from "./problem.js";
import { type Run, within, withRun } from "./run.js";
import { accumulate, type ComplexBlock, dot, innerProduct, times, zeros } from "./vectors.js";

export interface EigenOptions extends RefinementOptions {
  /** Default: ports. */
  ends?: Ends;
}

/** The resonances within a model's range of frequency. Lists run over them, from the lowest up. */
export interface Resonances {
  /** Hz. The field goes as exp(j2πf(1 + j/2Q)t). */
  frequencies: number[];
  /** Null without loss. */
  q: (number | null)[];
  /** An estimate of the relative error of the complex frequency f(1 + j/2Q). */
  errorEstimate: number[];
  ends: Ends;
  unknowns: number;
  warnings: string[];
  /** A resonance's fields at points given as x, y, z. Its electric field stores ½ nJ on average, and is nearly real. */
  field(index: number, points: Float64Array): FieldSamples;
}

/** The resonances of one mesh and order. */
export interface Spectrum {
  pairs: Eigenpair[];
  domain: Domain;
  space: Space;
  unknowns: number;
}

/** The relative error allowed in a frequency, per unit of error in S. */
const RELATIVE_TARGET = 1 / 5;
/** The search reaches this share beyond the range, so that each resonance has its match in the order below. */
const MARGIN = 0.05;
/** Beyond this a Q is rounding error. */
const HIGHEST_Q = 1e10;
const ELECTRIC_ENERGY = 0.5e-9;
const LINE_POINTS = 7;

/** The field on the mesh alone, with its amplitude and phase fixed. */
function normalise({ system, domain }: Problem, field: ComplexBlock): ComplexBlock {
  const { size } = system.space;
  field.re.fill(0, size);
  field.im.fill(0, size);
  const displaced = system.terms
    .filter(({ weight }) => weight.law === "displacement" && weight.turns === 0)
    .reduce((sum, { matrix }) => accumulate(sum, multiply(matrix, field), [1, 0]), zeros(field.rows));
  const energy = (EPS0 / 4) * innerProduct(field, displaced)[0] * (domain.mirrored ? 2 : 1);
  return times(field, polar(Math.sqrt(ELECTRIC_ENERGY / energy), -arg(dot(field, displaced)) / 2));
}

/** How much an entry of ε grows in size in coordinates stretched by s, where it goes to det(s)·s⁻¹εs⁻¹. */
const stretchedSize = (stretch: readonly Complex[], entry: number): number =>
  abs(stretch.reduce(mul)) / abs(mul(stretch[Math.floor(entry / 3)], stretch[entry % 3]));

/** Tells whether a field lies mostly within the model. Absorbing layers have resonances of their own, which do not. */
async function confinement({ engine }: Run, { system, domain }: Problem): Promise<(field: ComplexBlock) => boolean> {
  if (!isOpen(domain)) return () => true;
  const { space, pattern } = system;
  const forms = [false, true].map(
    (absorbing): Form => ({
      kind: "mass",
      tensors: domain.materials.map(({ stretch, permittivity }) =>
        Boolean(stretch) === absorbing
          ? permittivity.map(([re], at) => re * (stretch ? stretchedSize(stretch, at) : 1))
          : null,
      ),
    }),
  );
  const matrices = await assembleVolume(engine, space, allCellTerms(space), pattern, forms);
  return (field) => {
    const [inside, outside] = matrices.map((re) => innerProduct(field, multiply({ pattern, re }, field))[0]);
    return inside > outside;
  };
}

/** The resonances of a domain in some ranges. Its wave ports lead into endless lines. */
export async function spectrumOf(
  run: Run,
  domain: Domain,
  order: Order,
  ranges: readonly Range[],
  memory = Infinity,
): Promise<Spectrum> {
  const points = ranges.flatMap(([low, high]) =>
    Array.from({ length: LINE_POINTS }, (_, i) => ({ frequency: low * (high / low) ** (i / (LINE_POINTS - 1)) })),
  );
  const problem = await buildProblem(within(run, 0, 0.2), domain, {
    order,
    points,
    admit: admission(inOnePiece(domain), order, true, memory),
    moreLayers: (line) => absorbingLayers(line, points),
  });
  const weights = problem.system.terms.map(({ weight }) => weight);
  const windows = ranges.flatMap((range) => windowsOf(weights, range));
  const pairs: Eigenpair[] = [];
  const isConfined = await confinement(run, problem);
  for (const [w, window] of windows.entries()) {
    const part = within(run, 0.2 + (0.8 * w) / windows.length, 0.2 + (0.8 * (w + 1)) / windows.length);
    await part.report("factorising", 0);
    for (const pair of await searchWindow(part, problem, window)) {
      if (isConfined(pair.unknowns)) pairs.push({ ...pair, unknowns: normalise(problem, pair.unknowns) });
    }
  }
  pairs.sort((a, b) => a.frequency[0] - b.frequency[0]);
  return { pairs, domain, space: problem.system.space, unknowns: problem.system.pattern.size };
}

/** The distance of each frequency from its match among others, relative to it. The nearest pairs are matched first. */
function distances(frequencies: Complex[], others: Complex[]): number[] {
  const result = frequencies.map(() => Infinity);
  const taken = new Set<number>();
  const pairs = frequencies.flatMap((a, i) => others.map((b, j) => ({ i, j, distance: abs(sub(a, b)) / abs(a) })));
  for (const { i, j, distance } of pairs.sort((p, q) => p.distance - q.distance)) {
    if (result[i] < Infinity || taken.has(j)) continue;
    result[i] = distance;
    taken.add(j);
  }
  // A match that was not found lies beyond the margin.
  return result.map((distance) => (distance < Infinity ? distance : 2 * MARGIN));
}

/** The ranges to search, and a warning for each band that is left out. */
function searchRanges(model: Model, { materials }: Domain): { ranges: Range[]; skipped: string[] } {
  const [low, high] = [model.frequencies[0], model.frequencies[model.frequencies.length - 1]];
  if (low === high) throw new PolderError("resonances are sought in a range. Give the frequencies a start and a stop.");
  const bands = magnetostaticBands(materials).filter(([from, to]) => from < high && to > low);
  const skipped = bands.map(
    ([from, to]) =>
      `from ${hertz(Math.max(from, low), 3)} to ${hertz(Math.min(to, high), 3)} the ferrite has magnetostatic resonances without number, so that band is not searched. polder solve and --bloch hold there.`,
  );
  if (without([low, high], bands).length === 0) throw new PolderError(skipped[0]);
  return { ranges: without([low / (1 + MARGIN), high * (1 + MARGIN)], magnetostaticBands(materials)), skipped };
}

/** The resonances of a model with a Q of 2 or more, from its lowest frequency to its highest, at its own bias. */
export async function eigen(model: Model, options: EigenOptions = {}): Promise<Resonances> {
  const { ends = "ports", whole, timeLimit, memoryLimit = 0.8 * availableMemory() } = options;
  if (!["ports", "open", "short"].includes(ends)) throw new PolderError(`ends are ports, open or short, not ${ends}.`);
  if (model.kind === "chain" && model.layout.chain.length === 0) {
    throw new PolderError("a plain line has no length, and so no resonances. Give the layout a chain.");
  }
  const inS = targetOf(options.accuracy ?? model.accuracy);
  const target = RELATIVE_TARGET * inS;
  const inRange = ({ frequency: [re] }: Eigenpair): boolean =>
    re >= model.frequencies[0] && re <= model.frequencies[model.frequencies.length - 1];
  const { answer, errors, shortfall } = await withRun(options, (run) =>
    refineUntil<Spectrum>(run, {
      domain: (growth) =>
        ends === "ports" ? discretise(model, growth, { whole }) : walled(bareDomain(model, growth, whole), ends),
      solve: (part, domain, order) => spectrumOf(part, domain, order, searchRanges(model, domain).ranges, memoryLimit),
      errors: ({ pairs }, rough, share) => {
        const [fine, others] = [pairs, rough.pairs].map((list) => list.map(({ frequency }) => frequency));
        return distances(fine, others).flatMap((distance, i) =>
          inRange(pairs[i]) ? [share * distance + pairs[i].error] : [],
        );
      },
      target,
      draft: inS >= DRAFT,
      timeLimit,
    }),
  );
  const pairs = answer.pairs.filter(inRange);
  const warnings = [...simplifications(model), ...searchRanges(model, answer.domain).skipped];
  if (shortfall) {
    const worst = Math.max(...errors).toPrecision(2);
    warnings.push(
      `the relative error of a frequency is up to ${worst}, not the ${target.toPrecision(2)} asked for: ${shortfall}.`,
    );
  }
  let sampler: ReturnType<typeof volumeSampler> | undefined;
  return {
    frequencies: pairs.map(({ frequency }) => frequency[0]),
    q: pairs.map(({ frequency: [re, im] }) => (2 * HIGHEST_Q * Math.abs(im) > re ? re / (2 * im) : null)),
    errorEstimate: errors,
    ends,
    unknowns: answer.unknowns,
    warnings,
    field(index, points) {
      const pair = pairs[index];
      if (!pair) throw new PolderError(`there is no resonance of index ${index}; ${pairs.length} were found.`);
      sampler ??= volumeSampler(answer.domain, answer.space);
      return sampler(points)({ frequency: pair.frequency[0] }, pair.unknowns);
    },
  };
}
