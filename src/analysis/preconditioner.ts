import type { Complex } from "../common/complex.js";
import { MU0 } from "../common/constants.js";
import { type OperatingPoint, type Weight, weightAt } from "../fem/media.js";
import type { Block, FactorKind, Precision } from "../linalg/index.js";
import type { Domain } from "../mesh/domain.js";
import { isSymmetric } from "./direct.js";
import { sumTerms } from "./line-system.js";
import { type Problem, staticFrequency } from "./problem.js";
import type { Run } from "./run.js";
import { type ComplexBlock, sideBySide, toComplex } from "./vectors.js";

/** One factorisation that stands in for the inverse of the system at the operating points around it. */
export interface Preconditioner {
  /** Takes each residual, at its own operating point, to an estimate of the field's error. */
  apply(residuals: readonly ComplexBlock[], points: readonly OperatingPoint[]): Promise<ComplexBlock>;
  /** Solves the transposed equations at the centre. */
  adjoint(loads: Block): Promise<Block>;
  release(): void;
}

/** Where to factorise. */
export interface Centre {
  point: OperatingPoint;
  /** Added to the half-width of each ferrite's resonance, Hz. It makes one factorisation fair over that much detuning. */
  broadening: number;
  precision: Precision;
}

/** Whether anything but a loss tangent makes the domain's equations complex, the ports' layers aside. */
const dissipates = ({ materials, ports, surfaces }: Domain): boolean =>
  surfaces.length > 0 ||
  ports.some(({ kind }) => kind === "lumped") ||
  materials.some(({ ferrite, conductivity, stretch }) => ferrite || stretch || conductivity > 0);

/** The arithmetic that a domain's factorisations will need at least, for an estimate of their memory. */
export function expectedKind(domain: Domain): FactorKind {
  return { complex: dissipates(domain), symmetric: !domain.materials.some(({ ferrite }) => ferrite?.direction) };
}

function broadened(weight: Weight, broadening: number): Weight {
  if (!("ferrite" in weight)) return weight;
  const { ferrite } = weight;
  const linewidth = ferrite.linewidth + (2 * broadening) / (ferrite.gyromagneticRatio * MU0);
  return { ...weight, ferrite: { ...ferrite, linewidth } };
}

export async function precondition(
  run: Run,
  problem: Problem,
  centre: Centre,
  onProgress?: (fraction: number) => void,
): Promise<Preconditioner> {
  const { system, analysis, domain } = problem;
  const { isGradient } = system;
  const frequency = Math.max(centre.point.frequency, staticFrequency(domain.mesh));
  const symmetric = isSymmetric(system);
  // A loss tangent changes the inverse too little to be worth complex arithmetic.
  const real =
    symmetric && !dissipates(domain) && system.terminations.every(({ lengths }) => lengths.every(([, im]) => im === 0));
  const matrix = sumTerms(system.pattern, system.terms, ({ weight }): Complex => {
    const point = "ferrite" in weight ? centre.point : { frequency };
    const [re, im] = weightAt(broadened(weight, centre.broadening), point);
    // A sheet's equations are stiff whatever their phase, which the real basis is free to turn.
    return real ? [weight.law === "sheet" ? Math.hypot(re, im) : re, 0] : [re, im];
  });
  const { precision } = centre;
  const factor = await run.engine.factor(analysis, matrix, { symmetric, precision, signal: run.signal, onProgress });
  return {
    async apply(residuals, points) {
      // The gradients' equations go as the frequency squared, which is undone here.
      const loads = sideBySide(residuals);
      points.forEach((point, j) => {
        const ratio = (frequency / point.frequency) ** 2;
        for (let i = 0, at = j * loads.rows; i < loads.rows; i++, at++) {
          if (!isGradient[i]) continue;
          loads.re[at] *= ratio;
          loads.im[at] *= ratio;
        }
      });
      return toComplex(await factor.apply(loads));
    },
    adjoint: (loads) => factor.apply(loads, { transpose: true }),
    release: () => factor.release(),
  };
}
