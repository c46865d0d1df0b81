/// <reference path="./saxen.d.ts" />
import { checkLimit, KalmarError, own, quote } from "@kalmar/core";
import { unzipSync, ZipPassThrough } from "fflate";
import { Parser } from "saxen";
import { FILE_LIMITS } from "../../options.ts";
import { startsWith } from "../encoding.ts";

const CHUNK = 1 << 20;

/** An entry in a zip archive's directory: its first four bytes, and where its fields start. */
const ENTRY = { signature: 0x02014b50, checksum: 16, nameLength: 28, name: 46 };

/** An element's attributes, by their names without a prefix. */
export type Attributes = (name: string) => string | undefined;

/** What to do at each element of an XML part. Names come without their prefix. */
export interface Visitor {
  open?(name: string, attribute: Attributes): void;
  /** `text` is what stands between this tag and the one before it. */
  close?(name: string, text: string): void;
}

/** Walks the XML part at a path, and says whether there is one. */
export type Archive = (path: string, visitor: Visitor) => boolean;

/** The error for an archive that is not a sound workbook. */
export function unreadable(reason: string): KalmarError {
  return new KalmarError(
    "bad-file",
    `The file is a zip archive but no readable xlsx workbook (${reason}). Unpack it, or save it as xlsx or CSV.`,
  );
}

/** The error for a workbook that has changed since it was written. */
export function damaged(reason: string): KalmarError {
  return new KalmarError("bad-file", `The workbook is damaged: ${reason}. Copy, download or save it again.`);
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function walk(xml: Uint8Array, visitor: Visitor): void {
  let text = "";
  const parser = new Parser()
    .on("openTag", (name, attributes, decode) => {
      text = "";
      visitor.open?.(localName(name), (key) => {
        const all = attributes();
        // Of the attributes in use, only a relationship's id has a prefix.
        const found = own(all, key === "id" ? (Object.keys(all).find((each) => localName(each) === key) ?? key) : key);
        return found && decode(found);
      });
    })
    .on("text", (part, decode) => {
      text += decode(part);
    })
    .on("cdata", (part) => {
      text += part;
    })
    .on("closeTag", (name) => visitor.close?.(localName(name), text));
  const decoder = new TextDecoder();
  for (let from = 0; from < xml.length; from += CHUNK) {
    parser.write(decoder.decode(xml.subarray(from, from + CHUNK), { stream: true }));
  }
  parser.end();
}

/** The CRC-32 that an archive's directory, which is at its end, gives for a part. fflate neither checks nor shows it. */
function declaredChecksum(bytes: Uint8Array, name: string): number | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const wanted = new TextEncoder().encode(name);
  for (let at = bytes.length - ENTRY.name; at >= 0; at--) {
    if (view.getUint32(at, true) !== ENTRY.signature) continue;
    if (view.getUint16(at + ENTRY.nameLength, true) !== wanted.length) continue;
    if (startsWith(bytes.subarray(at + ENTRY.name), wanted)) return view.getInt32(at + ENTRY.checksum, true);
  }
  return undefined;
}

/** The CRC-32 of some bytes, which fflate offers only through its writer. */
function checksumOf(bytes: Uint8Array): number {
  const writer = new ZipPassThrough("");
  writer.ondata = () => {};
  writer.push(bytes, true);
  return writer.crc | 0;
}

/** The parts of a zip archive. Each is unpacked when it is walked, to no more than its declared size, and checked. */
export function openArchive(bytes: Uint8Array): Archive {
  let unpacked = 0;
  return (path, visitor) => {
    try {
      const [part] = Object.entries(
        unzipSync(bytes, {
          filter: ({ name, originalSize }) => {
            if (name.replaceAll("\\", "/").toLowerCase() !== path.toLowerCase()) return false;
            unpacked += originalSize;
            checkLimit("The workbook's unpacked size in bytes", unpacked, FILE_LIMITS.workbookBytes);
            return true;
          },
        }),
      );
      if (!part) return false;
      const [name, xml] = part;
      if (checksumOf(xml) !== declaredChecksum(bytes, name)) throw damaged(`${quote(name)} fails its checksum`);
      walk(xml, visitor);
      return true;
    } catch (error) {
      throw error instanceof KalmarError ? error : unreadable(quote((error as Error).message));
    }
  };
}
