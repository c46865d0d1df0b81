/// <reference path="./saxen.d.ts" />
import { checkLimit, KalmarError, own, quote } from "@kalmar/core";
import { unzipSync } from "fflate";
import { Parser } from "saxen";
import { FILE_LIMITS } from "../../options.ts";

const CHUNK = 1 << 20;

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

/** The parts of a zip archive. Each is unpacked when it is walked, to no more than the size that it declares. */
export function openArchive(bytes: Uint8Array): Archive {
  let unpacked = 0;
  return (path, visitor) => {
    try {
      const [xml] = Object.values(
        unzipSync(bytes, {
          filter: ({ name, originalSize }) => {
            if (name.replaceAll("\\", "/").toLowerCase() !== path.toLowerCase()) return false;
            unpacked += originalSize;
            checkLimit("The workbook's unpacked size in bytes", unpacked, FILE_LIMITS.workbookBytes);
            return true;
          },
        }),
      );
      if (xml) walk(xml, visitor);
      return xml !== undefined;
    } catch (error) {
      throw error instanceof KalmarError ? error : unreadable(quote((error as Error).message));
    }
  };
}
