# A line of an on-wafer calibration substrate, for polder modes; docs/validation.md sets it beside a measurement.
# For R and L from DC through the skin effect: --set start=1kHz --svg line.svg --plot resistance,inductance
version: 1
parameters: { start: 1 GHz, height: 500 um } # the substrate's height is assumed
materials:
  ceramic: { permittivity: 9.9 }
  plating: { conductivity: 4.11e7 S/m }
stack:
  - { material: air, thickness: 500 um }
  - { metal: plating, thickness: 4.9 um }
  - { material: ceramic, thickness: $height }
layout:
  cpw: { width: 49.1 um, slot: 25.5 um, ground: 273.3 um }
frequencies: { start: $start, stop: 50 GHz, points: 41, spacing: log }
