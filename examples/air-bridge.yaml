# An air bridge that ties the grounds of a coplanar line together. Over the strip it acts as a small shunt capacitor.
version: 1
parameters: { height: 3 um }
stack:
  - { material: air, thickness: 500 um }
  - { metal: pec }
  - { material: alumina, thickness: 254 um }
  - { material: air, thickness: 500 um }
enclosure: { type: pec, width: 1 mm }
layout:
  unit: um
  cpw: { width: 50 um, slot: 25 um }
  chain:
    - draw:
        length: 100 um
        shapes:
          - bridge: { from: [50, -80], to: [50, 80], width: 30, height: $height }
frequencies: { start: 5 GHz, stop: 50 GHz, points: 46 }
