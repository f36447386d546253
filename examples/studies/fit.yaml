# Finds a ferrite's values from the S-parameters of a line on it. Put your own measurement in place of the sample.
version: 1
model: models/yig-line.yaml
engine: estimate # the closed forms; for real data take modes, or solve if the line has parts in it
fit:
  data: yig-line.s2p
  vary:
    permittivity: { min: 12, max: 18, start: 15.4 }
    saturation: { min: 140 mT, max: 220 mT, start: 180 mT }
    damping: { min: 0.01, max: 0.3, start: 0.1, spacing: log }
