# A line on YIG, biased across it (Zhou, §3.5.3), for polder modes. The absorption peak rises with the bias, and
# differs between the two directions. The damping is assumed, and the applied field is taken as the internal one.
version: 1
parameters: { bias: 166 mT, damping: 0.1 } # measured from 46 to 166 mT
materials:
  yig:
    permittivity: 15.4
    ferrite: { saturation: 180 mT, damping: $damping, internalField: $bias, direction: +y }
stack:
  - { material: air, thickness: 2 mm }
  - { metal: pec }
  - { material: yig, thickness: 1 mm }
  - { material: air, thickness: 2 mm }
enclosure: { type: pec, width: 4 mm }
layout:
  cpw: { width: 400 um, slot: 150 um }
frequencies: { start: 1 GHz, stop: 10 GHz, points: 91 }
