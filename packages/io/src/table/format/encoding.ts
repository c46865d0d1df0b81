import { checkLimit, KalmarError, quote } from "@kalmar/core";
import { FILE_LIMITS } from "../options.ts";

const CHUNK = 1 << 20;

/** Windows-1252 from 0x80 to 0x9F. Some releases of Node decode that range as Latin-1's control codes. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const FOREIGN_FORMATS: readonly (readonly [signature: number[], message: string])[] = [
  [[0x1f, 0x8b], "The file is compressed with gzip; unpack it first."],
  [[0xd0, 0xcf, 0x11, 0xe0], "The file is an old .xls or a protected workbook; save it as plain .xlsx or CSV."],
  [[0x50, 0x41, 0x52, 0x31, 0x15], "The file is in the Parquet format; export it as CSV."],
  [[0x25, 0x50, 0x44, 0x46, 0x2d], "The file is a PDF; export the table as CSV."],
  [[0xff, 0xfe, 0, 0], "The file's encoding is UTF-32; save it as UTF-8."],
  [[0, 0, 0xfe, 0xff], "The file's encoding is UTF-32; save it as UTF-8."],
];

/** Whether `bytes` begin with `signature`. */
export function startsWith(bytes: Uint8Array, signature: readonly number[] | Uint8Array): boolean {
  return signature.every((byte, i) => bytes[i] === byte);
}

function isUtf8(bytes: Uint8Array): boolean {
  let from = 0;
  while (from < bytes.length && bytes[from] < 0x80) from++;
  if (from === bytes.length) return true;
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for (; from < bytes.length; from += CHUNK) decoder.decode(bytes.subarray(from, from + CHUNK), { stream: true });
    decoder.decode();
    return true;
  } catch {
    return false;
  }
}

/** UTF-16 by its byte-order mark, or else by the zero that accompanies each digit. */
function findUtf16(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  const length = Math.min(bytes.length, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (Math.abs(zeros[1] - zeros[0]) <= length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** A stray zero, as a logger leaves after a power cut, does not make a file binary. */
function isBinary(sample: Uint8Array): boolean {
  return sample.includes(0) && sample.filter((byte) => byte < 9).length > 1 + sample.length / 50;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    throw new KalmarError("bad-option", `Unknown --encoding ${quote(encoding)}; try utf-8, utf-16 or windows-1252.`);
  }
}

/** Several arrays of bytes as one. */
export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

function transcode(bytes: Uint8Array, encoding: string): Uint8Array {
  const decoder = decoderFor(encoding);
  if (decoder.encoding === "utf-8") return bytes;
  const encoder = new TextEncoder();
  const parts: Uint8Array[] = [];
  let length = 0;
  for (let from = 0; from < bytes.length; from += CHUNK) {
    let text = decoder.decode(bytes.subarray(from, from + CHUNK), { stream: from + CHUNK < bytes.length });
    if (decoder.encoding === "windows-1252") {
      text = text.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252[code.charCodeAt(0) - 0x80]);
    }
    const part = encoder.encode(text);
    length += part.length;
    checkLimit("The file's size as UTF-8, in bytes,", length, FILE_LIMITS.bytes);
    parts.push(part);
  }
  return joinBytes(parts);
}

/** Text in any encoding as UTF-8, with no byte-order mark at its start and no DOS end-of-file mark at its end. */
export function toUtf8(bytes: Uint8Array, encoding: string | undefined, notes: string[]): Uint8Array {
  const foreign = FOREIGN_FORMATS.find(([signature]) => startsWith(bytes, signature));
  if (foreign) throw new KalmarError("bad-file", foreign[1]);
  const marked = startsWith(bytes, [0xff, 0xfe]) || startsWith(bytes, [0xfe, 0xff]);
  let used = (marked ? undefined : encoding) ?? findUtf16(bytes);
  if (used === undefined && !isUtf8(bytes)) {
    used = "windows-1252";
    notes.push("The file is not UTF-8, so it was read as Windows-1252; --encoding names another code page.");
  }
  let text = used === undefined ? bytes : transcode(bytes, used);
  while (startsWith(text, [0xef, 0xbb, 0xbf])) text = text.subarray(3);
  if (isBinary(text.subarray(0, 4096))) {
    throw new KalmarError("bad-file", "The file is binary. Give CSV, TSV, JSON or xlsx, or name its --encoding.");
  }
  return text.at(-1) === 0x1a ? text.subarray(0, -1) : text;
}
