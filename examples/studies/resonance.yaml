# Finds the stub length that puts the cell's resonance at 10 GHz, with the field solver.
version: 1
model: models/crlh-cell.yaml
accuracy: draft
frequencies: { start: 9 GHz, stop: 11.5 GHz, points: 26 }
measures:
  resonance: { peak: S21 }
optimise:
  vary:
    stub: { min: 1200 um, max: 1700 um }
  goals:
    resonance: { target: 10 GHz, tolerance: 0.2 % }
