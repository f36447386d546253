# A coplanar line on YIG, biased across it. Near the gyroresonance it loses more one way than the other.
version: 1
parameters: { permittivity: 15.4, saturation: 180 mT, damping: 0.1, bias: 176 mT }
materials:
  yig:
    permittivity: $permittivity
    ferrite: { saturation: $saturation, damping: $damping, internalField: $bias, direction: +y }
stack:
  - { material: air, thickness: 2 mm }
  - { metal: pec }
  - { material: yig, thickness: 1 mm }
  - { material: air, thickness: 2 mm }
enclosure: { type: pec, width: 4 mm }
layout:
  cpw: { width: 400 um, slot: 150 um }
  chain:
    - line: { length: 10 mm }
frequencies: { start: 2 GHz, stop: 12 GHz, points: 41 }
