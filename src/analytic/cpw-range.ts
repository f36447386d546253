import { abs, add, type Complex, ZERO } from "../common/complex.js";
import type { Ferrite } from "../model/material.js";
import { isDiagonal } from "../model/tensor.js";
import { atFrequencies, hertz, rounded } from "../network/format.js";
import { outside } from "./checks.js";
import type { LinePoint } from "./cpw.js";
import { quasiTemLimit } from "./cpw-formulas.js";
import { ferriteBands } from "./ferrite.js";
import { partialCapacitance, regionsOf } from "./multilayer.js";
import { AIR, type CpwSection, depthOf, edgesOf, electricMedium, type Side, sidesOf } from "./section.js";
import { slotSpectrum, spectralAverage } from "./spectrum.js";

/**
 * How far the static impedance may be off, as a fraction. Partial capacitances in parallel bound C from below and the
 * spectral average bounds it from above, so their distance is an error bar that needs no field solution.
 */
export function mappingUncertainty(section: CpwSection, frequency: number): number {
  const edges = { ...edgesOf(section), outer: Infinity };
  const [regions, spectrum] = [regionsOf(edges), slotSpectrum(edges)];
  const distance = (sides: Side[]): number => {
    const media = sides.map((side) => side.map((layer) => electricMedium(layer, frequency, section.axis)));
    const total = (values: Complex[]): number => abs(values.reduce(add, ZERO));
    const mapped = total(media.map((side) => partialCapacitance(regions, side)));
    return Math.abs(total(media.map((side) => spectralAverage(spectrum, side))) / mapped - 1);
  };
  const sides = sidesOf(section);
  return (distance(sides) + distance(sides.map((side) => side.map((layer) => ({ ...layer, material: AIR }))))) / 2;
}

function geometryWarnings(section: CpwSection, frequency: number): string[] {
  const { cpw, stack } = section;
  const { thickness, conductivity } = stack.metal;
  const warnings: string[] = [];
  const uncertainty = mappingUncertainty(section, frequency);
  if (uncertainty > 0.008) {
    warnings.push(
      `a layer or a wall lies too close to the slots for conformal mapping: the line may be up to ${rounded(100 * uncertainty, 2)} % off.`,
    );
  }
  const ratio = thickness / Math.min(cpw.width, cpw.slot);
  warnings.push(
    ...outside("the thick-metal correction", "thickness over the narrower of strip and slot", ratio, 0, 0.5),
  );
  if (conductivity !== null && thickness === 0) {
    warnings.push("the metal has no thickness, so its loss is left out. Give it one.");
  }
  if (cpw.ground !== null) {
    const span = cpw.width + 2 * cpw.slot + 2 * cpw.ground;
    const nearest = Math.min(...sidesOf(section).map(depthOf), edgesOf(section).wall - span / 2);
    if (nearest < span / 2) {
      warnings.push("finite grounds this close to other metal carry a second mode. The closed forms tie them to it.");
    }
  }
  return warnings;
}

function ferriteWarnings(name: string, ferrite: Ferrite, frequencies: number[]): string[] {
  const { resonance, antiresonance } = ferriteBands(ferrite);
  if (ferrite.direction === null) {
    const low = frequencies.filter((frequency) => frequency < 1.2 * antiresonance);
    if (low.length === 0) return [];
    return [
      `demagnetised ${name} is lossy and poorly known up to ${hertz(1.2 * antiresonance, 3)}: ${atFrequencies(low)} the line is only a sketch.`,
    ];
  }
  const [from, to] = [0.7 * resonance, 1.2 * antiresonance];
  const near = frequencies.filter((frequency) => frequency > from && frequency < to);
  if (near.length === 0) return [];
  return [
    `${name} resonates between ${hertz(from, 3)} and ${hertz(to, 3)}, where it also carries magnetostatic waves: ` +
      `${atFrequencies(near)} the line is only a sketch.`,
  ];
}

/** The ways in which a line leaves the range where the closed forms keep within 1 % of the field solver. */
export function lineWarnings(section: CpwSection, points: LinePoint[]): string[] {
  const { width, slot } = section.cpw;
  const frequencies = points.map(({ frequency }) => frequency).sort((a, b) => a - b);
  const materials = [...new Set(sidesOf(section).flatMap((side) => side.map(({ material }) => material)))];
  const warnings = geometryWarnings(section, frequencies[0]);

  const densest = Math.max(...materials.map(({ permittivity }) => permittivity[8][0]));
  const limit = quasiTemLimit(width, slot, densest);
  const high = frequencies.filter((frequency) => frequency > limit);
  if (high.length > 0) {
    warnings.push(`the line is quasi-TEM up to ${hertz(limit, 3)}: ${atFrequencies(high)} its dispersion is a guess.`);
  }
  for (const { name, ferrite, permittivity, permeability } of materials) {
    if (ferrite) warnings.push(...ferriteWarnings(name, ferrite, frequencies));
    if (!isDiagonal(permittivity) || !isDiagonal(permeability)) {
      warnings.push(
        `the axes of ${name} are tilted, which couples the line to its slot mode. The closed forms omit that.`,
      );
    }
  }
  return [...new Set(warnings)];
}
