// Byte storage outside WebAssembly's 4 GB, visible to all threads. It is a list of segments, since runtimes also cap
// the size of one buffer.
import { allocateShared } from "../../platform/memory.js";
import type { Workspace } from "../wasm/workspace.js";

export interface Store {
  /** Every segment but the last has this size. */
  segmentBytes: number;
  segments: ArrayBufferLike[];
}

export function createStore(bytes: number, segmentBytes = 2 ** 28): Store {
  const count = Math.ceil(bytes / segmentBytes);
  const segments = Array.from({ length: count }, (_, s) =>
    allocateShared(Math.min(segmentBytes, bytes - s * segmentBytes)),
  );
  return { segmentBytes, segments };
}

/** For a store that started empty, so that all its segments are whole. */
export function growStore(store: Store, bytes: number): void {
  while (store.segments.length * store.segmentBytes < bytes) store.segments.push(allocateShared(store.segmentBytes));
}

function pieceAt({ segments, segmentBytes }: Store, offset: number, bytes: number): Uint8Array {
  const within = offset % segmentBytes;
  return new Uint8Array(segments[(offset - within) / segmentBytes], within, Math.min(bytes, segmentBytes - within));
}

export function readStore(store: Store, offset: number, bytes: number, space: Workspace, address: number): void {
  for (let done = 0; done < bytes; ) {
    const piece = pieceAt(store, offset + done, bytes - done);
    space.bytes.set(piece, address + done);
    done += piece.length;
  }
}

export function writeStore(store: Store, offset: number, bytes: number, space: Workspace, address: number): void {
  for (let done = 0; done < bytes; ) {
    const piece = pieceAt(store, offset + done, bytes - done);
    piece.set(space.bytes.subarray(address + done, address + done + piece.length));
    done += piece.length;
  }
}
