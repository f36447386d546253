// Running the built command, and reading pictures.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { inflateSync } from "node:zlib";
import { mapColour } from "../../src/plot/colour-map.js";

export const COMMAND = fileURLToPath(new URL("../../dist/src/cli/main.js", import.meta.url));

/** Starts `polder view` on a free port. */
export async function startViewer(...args: string[]): Promise<{ url: string; process: ChildProcess }> {
  const child = spawn(process.execPath, [COMMAND, "view", ...args, "--no-open", "--port", "0"]);
  const ended = once(child, "exit").then(() => Promise.reject(new Error(String(child.stderr.read()))));
  const [line] = await Promise.race([once(child.stdout, "data"), ended]);
  return { url: String(line).trim(), process: child };
}

export interface Picture {
  width: number;
  height: number;
  at(x: number, y: number): number[];
}

/** A PNG of 8 bits per channel, with or without alpha. */
export function readPng(file: Buffer): Picture {
  const [width, height, channels] = [file.readUInt32BE(16), file.readUInt32BE(20), file[25] === 6 ? 4 : 3];
  const chunks: Buffer[] = [];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    if (file.toString("latin1", at + 4, at + 8) === "IDAT")
      chunks.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  const data = inflateSync(Buffer.concat(chunks));
  const stride = 1 + width * channels;
  for (let row = 0; row < data.length; row += stride) {
    for (let at = row + 1; at < row + stride; at++) {
      const left = at - row > channels ? data[at - channels] : 0;
      const up = row > 0 ? data[at - stride] : 0;
      const corner = row > 0 && at - row > channels ? data[at - stride - channels] : 0;
      const [a, b, c] = [Math.abs(up - corner), Math.abs(left - corner), Math.abs(left + up - 2 * corner)];
      data[at] += [0, left, up, (left + up) >> 1, a <= b && a <= c ? left : b <= c ? up : corner][data[row]];
    }
  }
  const first = (x: number, y: number): number => Math.floor(y) * stride + 1 + Math.floor(x) * channels;
  return { width, height, at: (x, y) => [...data.subarray(first(x, y), first(x, y) + 3)] };
}

export const rgb = (hex: string): number[] => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));

/** Where on a colour map a pixel lies, from 0 to 1; NaN for a colour that is not on it. */
export function levelOf(pixel: number[], map: "sequential" | "diverging" = "sequential"): number {
  const distances = Array.from({ length: 201 }, (_, i) =>
    Math.hypot(...rgb(mapColour(map, i / 200)).map((c, k) => c - pixel[k])),
  );
  const nearest = Math.min(...distances);
  return nearest < 8 ? distances.indexOf(nearest) / 200 : Number.NaN;
}

/** How many pixels are close to a colour. */
export function countNear({ width, height, at }: Picture, hex: string): number {
  const wanted = rgb(hex);
  let count = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) if (at(x, y).every((c, k) => Math.abs(c - wanted[k]) < 24)) count++;
  }
  return count;
}
