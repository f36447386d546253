/** False in a page that is not cross-origin isolated. */
export const hasSharedMemory = (): boolean => typeof SharedArrayBuffer === "function";

/** Zeroed memory that workers can see, where there is such a thing. */
export function allocateShared(bytes: number): ArrayBufferLike {
  return hasSharedMemory() ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
}
