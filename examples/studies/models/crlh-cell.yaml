# A left-handed cell on alumina: two series gaps, and a pair of shorted stubs between them.
version: 1
parameters: { stub: 1150 um, gap: 10 um }
stack:
  - { material: air, thickness: 2 mm }
  - { metal: pec }
  - { material: alumina, thickness: 635 um }
  - { material: air, thickness: 2 mm }
enclosure: { type: pec, width: 4 mm }
layout:
  cpw: { width: 400 um, slot: 150 um }
  chain:
    - gap: { length: $gap }
    - line: { length: 705 um }
    - stub: { length: $stub, width: 10 um, slot: 50 um }
    - line: { length: 705 um }
    - gap: { length: $gap }
frequencies: { start: 8 GHz, stop: 16 GHz, points: 81 }
