export { availableMemory } from "../platform/index.js";
export { Basis } from "./dense/basis.js";
export { zeroBlock } from "./dense/block.js";
export { type DenseFactor, factorDense } from "./dense/lu.js";
export { innerProducts, product } from "./dense/products.js";
export { DenseHeap, type Resident, type ResidentFactor } from "./dense/resident.js";
export { Shelf } from "./dense/shelf.js";
export { createEngine, type Engine, type EngineOptions } from "./engine.js";
export {
  type ComplexSparseMatrix,
  fromSparseMatrix,
  type SparseSolution,
  type SparseSolveOptions,
  solveSparse,
  toSparseMatrix,
} from "./solver.js";
export { type Analysis, analyse } from "./sparse/analysis.js";
export { type ElementSum, type Elements, type ElementTable, sumElements } from "./sparse/elements.js";
export { factorMemory } from "./sparse/memory.js";
export { multiply } from "./sparse/multiply.js";
export { sharedIntegers } from "./sparse/shared.js";
export type * from "./types.js";
