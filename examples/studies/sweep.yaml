# How the resonance of a left-handed cell moves with its stubs and gaps. Run it with: polder study sweep.yaml
version: 1
model: models/crlh-cell.yaml
engine: estimate # the closed forms; solve for the field solver
sweep:
  gap: [10 um, 20 um, 40 um]
  stub: { start: 900 um, stop: 1600 um, step: 100 um }
measures:
  resonance: { peak: S21 }
  width: { bandwidth: S21 }
  leakage: { db: S21, at: 8 GHz }
