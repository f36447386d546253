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
