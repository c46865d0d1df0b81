// This module needs Node, so it has an entry of its own, `@kalmar/io/files`.
import { open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { checkLimit, KalmarError } from "@kalmar/core";
import { joinBytes, toUtf8 } from "./table/format/encoding.ts";
import { FILE_LIMITS } from "./table/options.ts";

const REASONS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["ENOTDIR", "there is no such folder"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EROFS", "the disk is read-only"],
  ["ENOSPC", "the disk is full"],
]);

/** The system's errors as `KalmarError`s. Any other is left as it is. */
function explain(error: unknown, action: string, path: string): unknown {
  if (error instanceof KalmarError || !(error instanceof Error) || !("code" in error)) return error;
  const reason = REASONS.get(String(error.code)) ?? error.message;
  return new KalmarError("bad-file", `Cannot ${action} ${JSON.stringify(path)}: ${reason}.`);
}

async function drain(stream: AsyncIterable<Uint8Array>, limit: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const part of stream) {
    length += part.length;
    checkLimit("The input's size in bytes", length, limit);
    parts.push(part);
  }
  return joinBytes(parts);
}

/** The bytes of a file, or of standard input for `-`. A file over `limit` bytes is refused before it is read. */
export async function readBytes(path: string, limit: number = FILE_LIMITS.bytes): Promise<Uint8Array> {
  try {
    if (path === "-") return await drain(process.stdin, limit);
    const file = await open(path);
    try {
      const status = await file.stat();
      checkLimit("The file's size in bytes", status.size, limit);
      return await (status.isFile() ? file.readFile() : drain(file.createReadStream({ autoClose: false }), limit));
    } finally {
      await file.close();
    }
  } catch (error) {
    throw explain(error, "read", path);
  }
}

/** The text of a file in any of the usual encodings: a shell on Windows may have rewritten it as UTF-16. */
export async function readText(path: string, limit: number): Promise<string> {
  return new TextDecoder().decode(toUtf8(await readBytes(path, limit), undefined, []));
}

/** Writes a file whole or not at all: the contents go to a temporary file beside it, which then takes its name. */
export async function writeWhole(path: string, contents: string | Uint8Array | Iterable<string>): Promise<void> {
  try {
    const existing = await stat(path).catch(() => undefined);
    // A pipe or a device cannot be replaced, only written to.
    if (existing && !existing.isFile()) return await writeFile(path, contents);
    const target = existing ? await realpath(path) : path;
    const temporary = join(dirname(target), `.${basename(target).slice(0, 50)}.${crypto.randomUUID()}.tmp`);
    const file = await open(temporary, "wx", existing?.mode);
    try {
      try {
        await writeFile(file, contents);
        await file.sync();
      } finally {
        await file.close();
      }
      await rename(temporary, target);
    } catch (error) {
      await rm(temporary, { force: true });
      throw error;
    }
  } catch (error) {
    throw explain(error, "write", path);
  }
}
