import { add, type Complex, div, exp, mul, neg, ONE, scale, sub } from "../common/complex.js";
import { type OperatingPoint, type Weight, weightAt } from "../fem/media.js";
import { type Block, innerProducts, multiply } from "../linalg/index.js";
import type { Direction, Mode, ModePair } from "./line-model.js";
import { addProduct, type ComplexBlock, dot, realBlock, zeros } from "./vectors.js";
import type { Port } from "./volume-system.js";

/** A term of the source that launches a mode: weight × matrix × the mode's coordinates, times σ if `bySigma`. */
export interface SourceTerm {
  weight: Weight;
  symmetry: 1 | -1;
  bySigma: boolean;
}

/** What the waves of a port need, once the sources' rows are chosen: some unknowns of the mesh, or a reduced basis. */
export interface PortCoupling {
  normal: Direction;
  offset: number;
  terms: SourceTerm[];
  /** Per term, the source of each coordinate of the line model. */
  sources: Block[];
  /** Per term, the port's own fields tested with those sources. */
  selfSources: Block[];
}

/**
 * The sources of a port, on the unknowns `rows`. Inside the mesh the unknowns are the total field, and in the layers
 * the field less the incident mode q. That makes the source n(B₁₀ + σB₁₁)q on the port, plus the first layer's
 * equations applied to q's trace, and it launches that one mode alone.
 */
export function couplePort({ line, normal, offset, lengths, layers }: Port): PortCoupling & { rows: Int32Array } {
  const { section, forms, media } = line.system;
  const { basis } = line;
  const [size, transverse, length] = [section.size, section.space.size, lengths[0][0]];
  const trace = { ...basis, re: basis.re.map((value, at) => (at % size < transverse ? value : 0)) };
  const rows = Int32Array.from([...layers[0].near, ...layers[0].far.subarray(0, transverse)]);
  const [terms, sources, selfSources]: [SourceTerm[], Block[], Block[]] = [[], [], []];
  forms.forEach((form, q) => {
    const image = (block: number, fields: Block): Float64Array =>
      multiply({ pattern: section.pattern, re: form[block] }, fields).re;
    const [b00, b01, b10, b11] = [0, 1, 2, 3].map((block) => image(block, trace));
    const flux = image(2, basis);
    for (const bySigma of [false, true]) {
      const source = realBlock(rows.length, basis.columns);
      const onPort = realBlock(size, basis.columns);
      for (let j = 0, at = 0; j < basis.columns; j++) {
        for (let i = 0, to = j * rows.length; i < size; i++, at++, to++) {
          const byMean = bySigma ? 0 : (length * b00[at]) / 2 - normal * b01[at];
          const bySlope = bySigma ? 0 : (normal * b10[at]) / 2 - b11[at] / length;
          if (i >= transverse) {
            source.re[to] = byMean;
            continue;
          }
          source.re[to] = onPort.re[at] = normal * (bySigma ? b11[at] : flux[at]) + byMean / 2 - bySlope;
          source.re[to + size] = byMean / 2 + bySlope;
        }
      }
      terms.push({ weight: media[q].weight, symmetry: media[q].symmetry, bySigma });
      sources.push(source);
      selfSources.push(innerProducts(trace, onPort));
    }
  });
  return { normal, offset, terms, sources, selfSources, rows };
}

export const incoming = (normal: Direction, [forward, backward]: ModePair): Mode => (normal < 0 ? forward : backward);
const outgoing = (normal: Direction, [forward, backward]: ModePair): Mode => (normal < 0 ? backward : forward);

/** The source of a mode, or that of its adjoint in the transposed equations, which measures the mode. */
export function sourceOf(
  terms: readonly SourceTerm[],
  matrices: readonly Block[],
  point: OperatingPoint,
  mode: Mode,
  which: "field" | "adjoint",
): ComplexBlock {
  const sigma = which === "field" ? mode.sigma : neg(mode.sigma);
  const source = zeros(matrices[0].rows);
  terms.forEach(({ weight, symmetry, bySigma }, t) => {
    const factor = scale(mul(weightAt(weight, point), bySigma ? sigma : ONE), which === "field" ? 1 : symmetry);
    addProduct(source, matrices[t], mode[which], factor);
  });
  return source;
}

function inverse(m: Complex[][]): Complex[][] {
  if (m.length === 1) return [[div(ONE, m[0][0])]];
  const determinant = sub(mul(m[0][0], m[1][1]), mul(m[0][1], m[1][0]));
  const adjugate = [
    [m[1][1], neg(m[0][1])],
    [neg(m[1][0]), m[0][0]],
  ];
  return adjugate.map((row) => row.map((value) => div(value, determinant)));
}

export interface Scattering {
  /** Between the reference planes, in each port's modal impedance. */
  s: Complex[][];
  /** `mix[k][j]` is the share of source k in the state where only port j has an incoming wave, of unit amplitude. */
  mix: Complex[][];
}

/**
 * Measures the incoming and outgoing main mode at each port by its reaction with the adjoint mode, to which all other
 * modes add nothing. `solution(i, k)` is the field of source k on the rows of port i.
 */
export function scatter(
  ports: readonly PortCoupling[],
  modes: readonly ModePair[],
  point: OperatingPoint,
  solution: (port: number, source: number) => Block,
): Scattering {
  const amplitudes = (pick: typeof incoming): Complex[][] =>
    ports.map(({ normal, offset, terms, sources, selfSources }, i) => {
      const [mode, launched] = [pick(normal, modes[i]), incoming(normal, modes[i])];
      const probe = sourceOf(terms, sources, point, mode, "adjoint");
      const own = dot(sourceOf(terms, selfSources, point, mode, "adjoint"), launched.field);
      return ports.map((_, k) => {
        const reaction = dot(probe, solution(i, k));
        const scattered = div(scale(i === k ? sub(reaction, own) : reaction, -normal), mode.reaction);
        const atPort = i === k && mode === launched ? add(scattered, ONE) : scattered;
        return mul(atPort, exp(scale(mode.sigma, offset)));
      });
    });
  const mix = inverse(amplitudes(incoming));
  const s = amplitudes(outgoing).map((row) => row.map((_, j) => row.map((b, k) => mul(b, mix[k][j])).reduce(add)));
  return { s, mix };
}
