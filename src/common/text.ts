import { PolderError } from "./errors.js";

function startsWith(bytes: Uint8Array, ...mark: number[]): boolean {
  return mark.every((byte, i) => bytes[i] === byte);
}

/** UTF-16 by its byte-order mark or, without one, by the zero byte that accompanies each ASCII character. */
function wideEncoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const pairs = Math.min(bytes.length >> 1, 256);
  let little = 0;
  let big = 0;
  for (let i = 0; i < pairs; i++) {
    if (bytes[2 * i] !== 0 && bytes[2 * i + 1] === 0) little++;
    if (bytes[2 * i] === 0 && bytes[2 * i + 1] !== 0) big++;
  }
  if (little > 0.6 * pairs) return "utf-16le";
  return big > 0.6 * pairs ? "utf-16be" : undefined;
}

function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // The only non-ASCII letter that carries meaning is µ, which is 0xB5 in Latin-1 and nearly all Windows code pages.
    const hasMark = startsWith(bytes, 0xef, 0xbb, 0xbf);
    return new TextDecoder("latin1").decode(hasMark ? bytes.subarray(3) : bytes);
  }
}

/** The text of a file saved as UTF-8, UTF-16 or Latin-1, without byte-order mark and with `\n` line ends. */
export function decodeText(bytes: Uint8Array, file?: string): string {
  const text = decode(bytes);
  if (text.includes("\0")) {
    throw new PolderError("this is not a text file (it holds zero bytes). Save it as plain text in UTF-8.", { file });
  }
  // DOS programs end a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.replace(/^\uFEFF+/, "").replace(/\r\r?\n|\r/g, "\n");
}
