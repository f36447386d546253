/** A gap in a line on alumina, in a tight box: about the smallest model that solves. */
export const GAP = `version: 1
stack:
  - { material: air, thickness: 0.6 mm }
  - { metal: pec }
  - { material: alumina, thickness: 0.6 mm }
enclosure: { type: pec, width: 1.4 mm }
layout:
  cpw: { width: 400 um, slot: 150 um }
  chain:
    - gap: { length: 150 um }
frequencies: [2 GHz, 4 GHz, 6 GHz]
accuracy: 0.2
`;

/** A short line on biased YIG, just above its gyroresonance, so that the bias and the direction both matter. */
export const FERRITE_LINE = `version: 1
materials:
  yig:
    permittivity: 15.4
    ferrite: { saturation: 180 mT, damping: 0.15, internalField: 120 mT, direction: +y }
stack:
  - { material: air, thickness: 0.6 mm }
  - { metal: pec }
  - { material: yig, thickness: 0.6 mm }
enclosure: { type: pec, width: 1.4 mm }
layout:
  cpw: { width: 400 um, slot: 150 um }
  chain:
    - line: { length: 1.5 mm }
frequencies: { start: 8 GHz, stop: 12 GHz, points: 9 }
bias: [100 mT, 140 mT]
accuracy: 0.2
`;
