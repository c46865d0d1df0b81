// What a submitter and a worker must agree on.
import { version } from "../../../../package.json" with { type: "json" };

/** The queue's name. Its keys in Redis begin with `bull:kalmar:`. */
export const QUEUE = "kalmar";

/** The name of every job. A worker of another version refuses it, since its results might differ. */
export const JOB_NAME = `Kalmar ${version}`;

/** Begins the failure of a job that a worker refused. Any other failure is a crash. */
export const REFUSED = "Refused: ";

function write(_: string, value: unknown): unknown {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return { $number: "-0" };
    return Number.isFinite(value) ? value : { $number: String(value) };
  }
  if (!(value instanceof Float64Array)) return value;
  return { $floats: Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64") };
}

/** Replaces the tagged values inside parsed JSON, in place. A reviver would be called for every number. */
function revive(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const fields = value as Record<string, unknown>;
  if (typeof fields.$number === "string") return Number(fields.$number);
  if (typeof fields.$floats === "string") {
    return new Float64Array(new Uint8Array(Buffer.from(fields.$floats, "base64")).buffer);
  }
  for (const key of Object.keys(fields)) if (typeof fields[key] === "object") fields[key] = revive(fields[key]);
  return fields;
}

/** JSON that keeps every bit: typed arrays, missing values, infinities and the sign of zero. */
export function encode(value: unknown): string {
  return JSON.stringify(value, write);
}

/** The inverse of `encode`. */
export function decode<Value>(text: string): Value {
  return revive(JSON.parse(text)) as Value;
}
