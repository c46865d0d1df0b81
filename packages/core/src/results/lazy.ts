// Results with a field that is worked out when it is first read. A getter in an object literal would do the same, but
// the engine keeps each such getter among its old objects, and all that it refers to survives the quick collections.
const SOURCES = Symbol("lazy fields");

type Sources = Record<string, () => unknown>;

type Read<Given extends Sources> = { readonly [Key in keyof Given]: ReturnType<Given[Key]> };

const descriptors = new Map<string, PropertyDescriptor>();

/** A function that does its work once. */
export function once<Value>(work: () => Value): () => Value {
  let found: { value: Value } | undefined;
  return () => {
    found ??= { value: work() };
    return found.value;
  };
}

/** Gives a record a further field for each of `sources`, which a spread and JSON see like any other. */
export function withLazyFields<Known extends object, Given extends Sources>(
  record: Known,
  sources: Given,
): Known & Read<Given> {
  Object.defineProperty(record, SOURCES, { value: sources, configurable: true });
  for (const key of Object.keys(sources)) {
    const descriptor = descriptors.get(key) ?? {
      enumerable: true,
      configurable: true,
      get(this: { [SOURCES]: Sources }): unknown {
        return this[SOURCES][key]();
      },
    };
    descriptors.set(key, descriptor);
    Object.defineProperty(record, key, descriptor);
  }
  return record as Known & Read<Given>;
}
