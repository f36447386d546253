export { Basis } from "./dense/basis.js";
export { zeroBlock } from "./dense/block.js";
export { type DenseFactor, factorDense } from "./dense/lu.js";
export { innerProducts, product } from "./dense/products.js";
export { createEngine, type Engine } from "./engine.js";
export { type Analysis, analyse } from "./sparse/analysis.js";
export { factorMemory } from "./sparse/memory.js";
export { multiply } from "./sparse/multiply.js";
export type * from "./types.js";
