import { KalmarError } from "@kalmar/core";

const START = /^(?:\s|```.*\n|\/\/.*\n)*(\{\s*["}]|\[\s*([-\d"[\]{]|null|NaN|$))/;

/** A string, which is left alone, or what other programs write that JSON lacks. */
const LOOSE = /"(?:[^"\\\n]|\\.){0,1000}"|\bNaN\b|-?\bInfinity\b|\/\/.*|^```.*|,(?=\s*[\]}])/gm;

/** Whether text starts as JSON does. A header such as "[s] [V]" does not. */
export function looksLikeJson(bytes: Uint8Array): boolean {
  return START.test(new TextDecoder().decode(bytes.subarray(0, 1024)).replaceAll("\r", "\n"));
}

/** The most values that JSON can hold, counted unparsed: each follows a comma or an opening bracket. */
export function countItems(bytes: Uint8Array): number {
  let items = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === 44 || bytes[at] === 91 || bytes[at] === 123) items++;
  return items;
}

function mend(token: string): string {
  if (token.startsWith('"')) return token;
  if (token === "NaN") return "null";
  // As text, an infinity is reported with its place, like any other bad cell.
  return /^-?Infinity$/.test(token) ? `"${token}"` : "";
}

/** Parses JSON, allowing Python's NaN, comments, a last comma, a Markdown fence, and one record on each line. */
export function parseLooseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      const mended = text.replace(LOOSE, mend);
      if (!/[}\]]\s*[{[]/.test(mended.replace(LOOSE, ""))) return JSON.parse(mended);
      return mended.split(/[\r\n]+/).flatMap((line): unknown[] => (line.trim() === "" ? [] : [JSON.parse(line)]));
    } catch {
      const reason = (error as Error).message.replace(/\s+/g, " ");
      throw new KalmarError("bad-file", `The file is not valid JSON: ${reason}. If it is a table, give --delimiter.`);
    }
  }
}
