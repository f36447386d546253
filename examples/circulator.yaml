# A microstrip Y-junction circulator for X band: a disc of YIG let into alumina and biased just past saturation, with
# a quarter-wave transformer in each arm. Power goes from port 1 to 2 to 3; --set direction=-z turns that round.
version: 1
parameters: { direction: +z, radius: 2.4 mm }
materials:
  yig:
    permittivity: 15.4
    lossTangent: 2e-4
    ferrite: { saturation: 180 mT, damping: 0.005, internalField: 20 mT, direction: $direction }
stack:
  - { material: air, thickness: 2 mm }
  - { metal: pec }
  - { material: alumina, thickness: 635 um }
  - { metal: pec }
enclosure: { type: pec }
layout:
  unit: mm
  box: { x: [-6, 5.5], y: [-6, 6] }
  shapes:
    - block: { material: yig, circle: { radius: $radius, segments: 12 }, z: [main, floor] }
    - metal: { circle: { radius: $radius, segments: 12 } }
    - metal: { rectangle: { x: [-5.05, 0], y: [-0.7, 0.7] }, copies: { count: 3, turn: 120 } }
    - metal: { path: { points: [[0, 0], [-6, 0]], width: 0.6 } }
    - metal: { path: { points: [[0, 0], [2.8, 4.849742261], [2.8, 6]], width: 0.6 }, mirror: true }
  ports:
    - wave: { side: -x, span: [-2.5, 2.5] }
    - wave: { side: +y, span: [0.3, 5.5] }
    - wave: { side: -y, span: [0.3, 5.5] }
frequencies: { start: 7 GHz, stop: 12 GHz, points: 51 }
accuracy: draft
