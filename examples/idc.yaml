# The interdigital capacitors of Zhou's thesis (§2.4.3, §3.5.5). The shape is reconstructed.
# On YIG: --set substrate=unbiased-yig --set height=900um
version: 1
parameters:
  overlap: 65 um # also 90 and 165 µm: the finger less its end gap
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
    - idc: { fingers: 5, spacing: 10 um, overlap: $overlap, endGap: 10 um }
frequencies: { start: 1 GHz, stop: 8 GHz, points: 29 }
