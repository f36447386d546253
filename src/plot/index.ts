export type { Axis } from "./axis.js";
export { type DispersionCurves, dispersionPlot, type LineQuantity, lineQuantityPlot } from "./dispersion.js";
export { elementPlot } from "./extraction.js";
export { type LinePlot, linePlot, type Rule, type Series, type ShadedBand } from "./line.js";
export { type MapPlot, mapPlot } from "./map.js";
export { type MagnitudePlotOptions, magnitudePlot, type PhasePlotOptions, phasePlot } from "./network.js";
export { smithPlot } from "./smith.js";
export type { Label, Span } from "./svg.js";
export type { NetworkPlotOptions } from "./traces.js";
