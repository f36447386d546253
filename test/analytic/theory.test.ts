import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  balancedCrlh,
  cpwLine,
  cpwSection,
  crlhBands,
  crlhNetwork,
  crlhWave,
  dampingOf,
  ferriteBands,
  ferriteLineSketch,
  ferritePermeabilities,
  ferritePlaneWaves,
  kittel,
  linewidthOf,
  nonreciprocalNetwork,
  nonreciprocalWaves,
  SHAPES,
} from "../../src/analytic/index.js";
import { add, type Complex, div, exp, mul, ONE, polar, scale, sqrt, sub } from "../../src/common/complex.js";
import { MU0, wavenumber } from "../../src/common/constants.js";
import { PolderError } from "../../src/common/errors.js";
import { toParameters } from "../../src/network/parameters.js";
import { distance, expectNear, LINE, YIG } from "./support.js";

const between = (min: number, max: number): fc.Arbitrary<number> => fc.double({ min, max, noNaN: true });

describe("CRLH lines", () => {
  const unbalanced = { LR: 20e-9, LL: 5e-9, CL: 2.5e-12, CR: 2e-12 };
  const balanced = { LR: 5e-9, LL: 5e-9, CL: 2e-12, CR: 2e-12 };

  test("the example of §4.2.3 has its gap from 0.71 to 1.59 GHz, and cut-offs at 0.49 and 2.31 GHz", () => {
    const { leftHanded, gap, rightHanded } = crlhBands(unbalanced);
    const inGigahertz = [...leftHanded, ...(gap ?? []), ...rightHanded].map((f) => (f / 1e9).toFixed(2));
    expect(inGigahertz).toEqual(["0.49", "0.71", "0.71", "1.59", "1.59", "2.31"]);
    expect(crlhWave(unbalanced, 0.6e9).gamma[1]).toBeLessThan(0);
    expect(crlhWave(unbalanced, 1e9).gamma[0]).toBeGreaterThan(0);
    expect(crlhWave(unbalanced, 2e9).gamma[1]).toBeGreaterThan(0);
    expectNear(crlhWave(unbalanced, leftHanded[0]).gamma, [0, -Math.PI], 1e-6);
    expectNear(crlhWave(unbalanced, rightHanded[1]).gamma, [0, Math.PI], 1e-6);
  });

  test("its balanced twin has no gap, and carries power at β = 0", () => {
    const { gap, transition, leftHanded, rightHanded } = crlhBands(balanced);
    expect(gap).toBeNull();
    expectNear(transition, 1.59e9, 0.002);
    for (let f = 1.001 * leftHanded[0]; f < rightHanded[1]; f *= 1.01) expect(crlhWave(balanced, f).gamma[0]).toBe(0);
    const wave = crlhWave(balanced, transition);
    expect(Math.abs(wave.gamma[1])).toBeLessThan(1e-12);
    expectNear(wave.impedance, 50, 1e-12);
    expectNear(wave.groupVelocity ?? 0, 1 / (2 * Math.sqrt(5e-9 * 2e-12)), 1e-12);
    expectNear(balancedCrlh(transition, 50, 5e-9).CL, balanced.CL, 1e-12);
    expectNear(balancedCrlh(transition, 50, 5e-9).LL, balanced.LL, 1e-12);
  });

  test("the uniform line follows thesis 4.23 and 4.27", () => {
    const omega = 2 * Math.PI * 3e9;
    const { LR, CR, LL, CL } = unbalanced;
    const beta = Math.sqrt(omega ** 2 * LR * CR + 1 / (omega ** 2 * LL * CL) - LR / LL - CR / CL);
    expectNear(crlhWave(unbalanced, 3e9, "uniform").gamma, [0, beta], 1e-12);
    expectNear(crlhWave(balanced, 3e9, "uniform").gamma, [0, omega * 1e-10 - 1 / (omega * 1e-10)], 1e-12);
  });

  test("the group velocity is dω/dβ", () => {
    for (const kind of ["ladder", "uniform"] as const) {
      for (const f of [0.6e9, 2e9]) {
        const [low, high] = [f - 1e3, f + 1e3].map((near) => crlhWave(unbalanced, near, kind).gamma[1]);
        expectNear(crlhWave(unbalanced, f, kind).groupVelocity ?? 0, (2 * Math.PI * 2e3) / (high - low), 1e-6);
      }
    }
  });

  test("the ladder's wave is an eigenvector of its cell, in every band", () => {
    const cells = fc.record({
      LR: between(1e-9, 2e-8),
      LL: between(1e-9, 2e-8),
      CR: between(1e-12, 5e-12),
      CL: between(1e-12, 5e-12),
    });
    const property = fc.property(cells, between(2e8, 6e9), (cell, f) => {
      const [[a, b]] = toParameters(crlhNetwork(cell, [f]), "ABCD")[0];
      const { gamma, impedance } = crlhWave(cell, f);
      expectNear(add(a, div(b, impedance)), exp(gamma), 1e-6);
    });
    fc.assert(property, { seed: 4 });
  });
});

describe("the nonreciprocal line", () => {
  test("has the Z matrix of thesis 1.61 to 1.64 and carries its own two waves", () => {
    const property = fc.property(between(-0.5, 0.5), between(-0.9, 0.9), (chirality, tellegen) => {
      const line = { inductance: 4e-7, capacitance: 1e-10, chirality, tellegen };
      const [length, f, zc] = [0.03, 2e9, Math.sqrt(4e3)];
      const network = nonreciprocalNetwork(line, length, [f]);
      const [theta, phase] = [Math.asin(tellegen), 2 * Math.PI * f * Math.sqrt(4e-17) * length];
      const turn = phase * Math.cos(theta);
      const entry = (size: number, angle: number): Complex => polar((zc * size) / Math.sin(turn), angle - Math.PI / 2);
      const [[z11, z12], [z21, z22]] = toParameters(network, "Z")[0];
      expect(distance(z11, entry(Math.cos(turn - theta), 0))).toBeLessThan(1e-9);
      expect(distance(z22, entry(Math.cos(turn + theta), 0))).toBeLessThan(1e-9);
      expectNear(z12, entry(Math.cos(theta), chirality * phase), 1e-10);
      expectNear(z21, entry(Math.cos(theta), -chirality * phase), 1e-10);

      const waves = nonreciprocalWaves(line, f);
      const [[a, b]] = toParameters(network, "ABCD")[0];
      expectNear(add(a, div(b, waves.forwardImpedance)), exp(scale(waves.forward, length)), 1e-10);
      expectNear(sub(a, div(b, waves.backwardImpedance)), exp(scale(waves.backward, -length)), 1e-10);
    });
    fc.assert(property, { seed: 4 });
  });

  test("needs |χr| < 1", () => {
    const line = { inductance: 4e-7, capacitance: 1e-10, chirality: 0, tellegen: 1 };
    expect(() => nonreciprocalWaves(line, 1e9)).toThrow(PolderError);
  });
});

describe("ferrites", () => {
  const lossless = { ...YIG, damping: 0 };
  const sample = { saturation: YIG.saturation, appliedField: 0.3 / MU0 };

  test("Kittel's formula gives the resonances of a sphere, a film and a rod", () => {
    const frequency = (shape: keyof typeof SHAPES): number =>
      kittel({ ...sample, demagnetisation: SHAPES[shape] }).frequency;
    expectNear(frequency("sphere"), 28e9 * 0.3, 1e-12);
    expectNear(frequency("filmBiasedInPlane"), 28e9 * Math.sqrt(0.3 * 0.48), 1e-12);
    expectNear(frequency("filmBiasedAcross"), 28e9 * 0.12, 1e-12);
    expectNear(frequency("rodBiasedAlong"), 28e9 * 0.39, 1e-12);
  });

  test("a weak field warns or is refused", () => {
    const weak = { ...sample, appliedField: 0.046 / MU0 };
    expect(kittel({ ...weak, demagnetisation: SHAPES.sphere }).warnings).toHaveLength(1);
    expect(() => kittel({ ...weak, demagnetisation: SHAPES.filmBiasedAcross })).toThrow(PolderError);
    expect(() => kittel({ ...sample, demagnetisation: [1, 1, 1] })).toThrow(/add up to 1/);
  });

  test("the linewidth is the full width of the absorption at half its height", () => {
    const [frequency, damping] = [ferriteBands(YIG).resonance, 0.01];
    const absorption = (offset: number): number =>
      ferritePermeabilities({ ...YIG, damping, internalField: YIG.internalField + offset }, frequency).plus[1];
    const linewidth = linewidthOf(damping, frequency);
    expectNear(absorption(linewidth / 2), absorption(0) / 2, 1e-9);
    expectNear(dampingOf(linewidth, frequency), damping, 1e-12);
  });

  test("each permeability is negative in its own band", () => {
    const { resonance, transverse, antiresonance } = ferriteBands(lossless);
    for (let f = 1e9; f < 14e9; f += 0.25e9) {
      const { mu, plus, minus, extraordinary } = ferritePermeabilities(lossless, f);
      expect(mu[0] < 0).toBe(f > resonance && f < transverse);
      expect(plus[0] < 0).toBe(f > resonance && f < antiresonance);
      expect(extraordinary[0] < 0).toBe(f > transverse && f < antiresonance);
      expectNear(extraordinary, div(mul(plus, minus), mu), 1e-10);
      const { seriesCapacitance } = ferriteLineSketch(lossless, { permittivity: 15.4, inductance: 390e-9 }, f);
      expect((seriesCapacitance ?? 0) > 0).toBe(mu[0] < 0);
    }
  });

  test("plane waves decay, and far above resonance turn at a rate that does not depend on frequency", () => {
    for (const ferrite of [YIG, lossless]) {
      const { plus, extraordinary, ordinary } = ferritePlaneWaves(ferrite, 15.4, 8e9);
      expect(Math.min(plus[0], extraordinary[0])).toBeGreaterThan(100);
      expectNear(ordinary, [0, wavenumber(8e9) * Math.sqrt(15.4)], 1e-12);
    }
    expectNear(
      ferritePlaneWaves(lossless, 15.4, 1e12).faradayRotation,
      (wavenumber(5.04e9) * Math.sqrt(15.4)) / 2,
      1e-4,
    );
  });

  test("a line on an endless ferrite sees √µ under a bias across it, and (µ² − κ²)/µ under one along it", () => {
    const { mu, extraordinary } = ferritePermeabilities(YIG, 6e9);
    const cases = [
      [[0, 1, 0], sqrt(mu)],
      [[0, 0, 1], sqrt(mu)],
      [[1, 0, 0], extraordinary],
    ] as const;
    for (const [direction, side] of cases) {
      const [point] = cpwLine(cpwSection({ ...LINE, ferrite: { ...YIG, direction } }), [6e9]).points;
      expectNear(point.effectivePermeability, div(scale(side, 2), add(ONE, side)), 1e-10);
      expect(distance(point.forward, point.backward) > 0).toBe(direction[1] === 1);
    }
  });
});
