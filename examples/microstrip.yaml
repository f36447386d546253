# A 50 ohm microstrip on alumina with an open stub, which is a quarter wave long near 9.6 GHz and stops the line there.
# "polder modes" gives the line alone.
version: 1
parameters: { width: 600 um, stub: 3.3 mm }
stack:
  - { material: air, thickness: 3 mm }
  - { metal: pec }
  - { material: alumina, thickness: 635 um }
  - { metal: pec } # the ground plane
enclosure: { type: pec }
layout:
  unit: mm # of the bare numbers below
  box: { x: [-3, 3], y: [-3, 5.5] }
  shapes:
    - metal: { path: { points: [[-3, 0], [3, 0]], width: $width } }
    - metal: { path: { points: [[0, 0], [0, $stub]], width: $width } }
  ports:
    - wave: { side: -x, depth: 2.5 } # the reference plane lies this far inside
    - wave: { side: +x, depth: 2.5 }
frequencies: { start: 2 GHz, stop: 14 GHz, points: 121 }
