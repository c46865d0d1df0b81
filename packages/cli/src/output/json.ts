const CHUNK = 4096;

function isNumbers(value: unknown): value is Float64Array {
  return ArrayBuffer.isView(value);
}

/**
 * JSON in pieces, since one string could not hold ten million rows. Typed arrays are arrays, missing values are
 * `null`, and a model is its formula.
 */
export function* jsonPieces(given: unknown): Generator<string> {
  const value = typeof (given as Date)?.toJSON === "function" ? (given as Date).toJSON() : given;
  if (typeof value !== "object" || value === null) {
    yield plain(value);
  } else if (isNumbers(value) || (Array.isArray(value) && value.every((item) => typeof item !== "object"))) {
    yield "[";
    for (let at = 0; at < value.length; at += CHUNK) {
      yield (at > 0 ? "," : "") + plain(Array.from(value.slice(at, at + CHUNK))).slice(1, -1);
    }
    yield "]";
  } else {
    const list = Array.isArray(value);
    let separator = "";
    yield list ? "[" : "{";
    for (const [key, item] of list ? value.entries() : Object.entries(value)) {
      if (!list && (item === undefined || typeof item === "function")) continue;
      yield list ? separator : `${separator}${plain(key)}:`;
      yield* jsonPieces(item);
      separator = ",";
    }
    yield list ? "]" : "}";
  }
}

/** `JSON.stringify` leaves the control characters above 0x7e as they are, and terminals act on some. */
function plain(value: unknown): string {
  const text = JSON.stringify(value) ?? "null";
  return text.replace(/[\u007f-\u009f]/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`);
}
