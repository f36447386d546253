# A slot antenna fed by a coplanar line: the line's two slots turn outwards, and each arm is nearly half a wave long.
# It has no enclosure, so it radiates. After "polder solve", "polder fields slot-antenna.polder --at 10GHz --far" gives the pattern.
version: 1
parameters: { arm: 10 mm }
materials:
  laminate: { permittivity: 3.38 }
stack:
  - { metal: pec }
  - { material: laminate, thickness: 0.8 mm }
layout:
  unit: mm
  cpw: { width: 2 mm, slot: 0.2 mm }
  chain:
    - line: { length: 4 mm }
    - draw:
        length: 3 mm
        base: metal
        shapes:
          - slot: { rectangle: { x: [0, 3], y: [1, $arm] }, mirror: true }
    - short
frequencies: { start: 8 GHz, stop: 12 GHz, points: 41 }
accuracy: draft
