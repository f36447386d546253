// The public interface. Whatever is not named here, or in an index that is, may change between releases.

export { type BlochDiagram, bloch } from "./analysis/bloch.js";
export { type EigenOptions, eigen, type Resonances } from "./analysis/eigen.js";
export { type Direction, type FarField, type FarSample, farField } from "./analysis/far-field.js";
export { type FieldSource, poynting, sheetCurrentProbe, slotVoltageProbe } from "./analysis/field-quantities.js";
export {
  type FieldQuantities,
  fieldQuantities,
  linePoints,
  type PlaneGrid,
  planeGrid,
} from "./analysis/field-quantities-grid.js";
export { type Drive, type FieldSamples, fieldProbe } from "./analysis/fields.js";
export { type LineModes, type ModesOptions, modes, type Rlgc, type WhichMode } from "./analysis/modes.js";
export type { PowerAccount } from "./analysis/power.js";
export type { RunOptions } from "./analysis/run.js";
export { type BiasMap, type Evaluation, evaluate, powerAt, type Solution } from "./analysis/solution.js";
export { type SolveOptions, solve } from "./analysis/solve.js";
export * from "./analytic/index.js";
export type { Complex } from "./common/complex.js";
export { type Place, PolderError } from "./common/errors.js";
export { decodeText } from "./common/text.js";
export type { OperatingPoint } from "./fem/media.js";
export { writeGdsii } from "./formats/gdsii-write.js";
export { type MeshSummary, summariseMesh } from "./formats/gmsh-quality.js";
export { readGmsh } from "./formats/gmsh-read.js";
export { bareMeshSize, meshModel, type SizeOptions, type SolveSize } from "./formats/gmsh-size.js";
export type { GmshMesh, GroupedMesh, PhysicalGroup } from "./formats/gmsh-types.js";
export { writeGmsh } from "./formats/gmsh-write.js";
export {
  type ImportedLayout,
  type LayoutLayer,
  type LayoutOptions,
  type LayoutPolygon,
  readLayout,
} from "./formats/layout.js";
export { type MaskOptions, maskLayers } from "./formats/layout-mask.js";
export { layoutSvg } from "./formats/layout-svg.js";
export { type ResultFiles, readResult, resultFiles } from "./formats/result.js";
export { meshVtu } from "./formats/vtu.js";
export { fieldsVtu } from "./formats/vtu-fields.js";
export {
  type ComplexSparseMatrix,
  type SparseSolution,
  type SparseSolveOptions,
  solveSparse,
} from "./linalg/solver.js";
export { type LayoutBuilder, layoutBuilder } from "./model/builder.js";
export { demagnetisedPermeability, polderComponents, polderTensor } from "./model/ferrite.js";
export type { Ferrite, Material, Tensor, Vector3 } from "./model/material.js";
export type { Accuracy, ChainModel, FreeModel, MeshModel, Model } from "./model/model.js";
export { type ModelOptions, parseModel, resolveModel } from "./model/parse.js";
export type { ModelInput } from "./model/schema.js";
export { formatQuantity, parseQuantity } from "./model/units.js";
export { modelToYaml } from "./model/write.js";
export * from "./network/index.js";
export { fieldLinePlot, fieldMapPlot, voltagePlot } from "./plot/field.js";
export { modeFieldPlot } from "./plot/mode-field.js";
export { type PatternPlotOptions, patternPlot } from "./plot/pattern.js";
export * from "./study/index.js";
