// All that differs between Node and a browser. Node's modules are looked up at run time, so bundlers never see them.

const node = typeof process === "object" && typeof process.getBuiltinModule === "function" ? process : undefined;

export function coreCount(): number {
  return node?.getBuiltinModule("node:os").availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** Bytes that can still be allocated. A browser tells only a rounded total, if that; 4 GiB is assumed otherwise. */
export function availableMemory(): number {
  if (node) return node.availableMemory();
  return ((globalThis.navigator as { deviceMemory?: number } | undefined)?.deviceMemory ?? 4) * 2 ** 30;
}

/** Node 20 keeps relaxed SIMD behind a V8 flag. Later versions have it on, and complain of the flag once it is gone. */
export function enableRelaxedSimd(): void {
  if (node && Number.parseInt(node.versions.v8, 10) < 12) {
    node.getBuiltinModule("node:v8").setFlagsFromString("--experimental-wasm-relaxed-simd");
  }
}
