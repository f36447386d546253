# Finds the bias at which a line on YIG stops a band best, while it still passes a lower one.
version: 1
model: models/yig-line.yaml
engine: estimate # the closed forms; modes for the 2D solver
measures:
  stopped: { isolation: S12, over: [7 GHz, 8 GHz] } # the least in the band
  passed: { db: S21, over: [2 GHz, 4 GHz], take: min }
optimise:
  vary:
    bias: { min: 100 mT, max: 300 mT }
  goals:
    stopped: max
    passed: { above: -1 dB }
