# The series gaps of Zhou's thesis (§2.4.2, §3.5.4); polder extract gives the capacitance. The shape is reconstructed.
# On YIG: --set substrate=unbiased-yig --set height=900um
version: 1
parameters:
  gap: 10 um # gaps of 6, 10, 20 and 30 µm were made
  substrate: alumina
  height: 1905 um
  metal: pec # the samples have --set metal=gold --set thickness=1um
  thickness: 0 um
materials:
  unbiased-yig: { permittivity: 15.4, lossTangent: 2e-4 }
stack:
  - { material: air, thickness: 2 mm }
  - { metal: $metal, thickness: $thickness }
  - { material: $substrate, thickness: $height }
  - { material: air, thickness: 2 mm }
enclosure: { type: pec, width: 4 mm }
layout:
  cpw: { width: 400 um, slot: 150 um }
  chain:
    - gap: { length: $gap }
frequencies: { start: 1 GHz, stop: 8 GHz, points: 29 }
