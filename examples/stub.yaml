# The shunt inductors of Zhou's thesis (§2.4.4): a pair of shorted stubs. The shape is reconstructed.
# On YIG: --set substrate=unbiased-yig --set height=900um. For biased YIG see stub-yig.yaml.
version: 1
parameters:
  length: 650 um # also 1150 µm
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
    - stub: { length: $length, width: 10 um, slot: 50 um }
frequencies: { start: 1 GHz, stop: 8 GHz, points: 29 }
