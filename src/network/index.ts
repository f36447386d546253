export { type Column, comparisonCsv, dispersionCsv, extractionCsv, networkCsv, writeCsv } from "../formats/csv.js";
export { readTouchstone, type TouchstoneReadOptions } from "../formats/touchstone-read.js";
export type { NoisePoint, Touchstone } from "../formats/touchstone-types.js";
export { type TouchstoneWriteOptions, writeTouchstone } from "../formats/touchstone-write.js";
export * from "../plot/index.js";
export type { Band, BandKind } from "./bands.js";
export { type Check, checkPassivity, checkReciprocity } from "./checks.js";
export { type Comparison, compareNetworks, type Difference, type NamedNetwork } from "./compare.js";
export { cascade, deembed, type FeedLine, type Fixtures, shiftPlanes } from "./connect.js";
export { type Dispersion, type DispersionOptions, dispersion, dispersionFromPair } from "./dispersion.js";
export {
  type CrlhExtraction,
  type CrlhOptions,
  type Extraction,
  extractCapacitor,
  extractCrlh,
  extractStub,
} from "./extract.js";
export { feedFromDispersion, feedFromPermittivity } from "./feed.js";
export { interpolate } from "./interpolate.js";
export { filterFrequencies, flip, type Reference, selectPorts } from "./network.js";
export { fromParameters, type Parameter, toParameters } from "./parameters.js";
export { renormalise } from "./renormalise.js";
export type { Network } from "./types.js";
