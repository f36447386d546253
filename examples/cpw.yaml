# The plain lines of Zhou's thesis (table 2.1), for polder modes. As written it is CPW1.
#   CPW2: --set width=72um --set slot=40um
#   CPW3: --set width=400um --set slot=150um --set height=1905um
version: 1
parameters: { width: 250 um, slot: 100 um, height: 635 um }
stack:
  - { material: air, thickness: 2 mm }
  - { metal: gold, thickness: 1 um }
  - { material: alumina, thickness: $height }
  - { material: air, thickness: 2 mm }
enclosure: { type: pec, width: 3 mm } # the thesis has no box; this one carries no mode of its own up to 15 GHz
layout:
  cpw: { width: $width, slot: $slot }
frequencies: { start: 1 GHz, stop: 15 GHz, points: 15 }
