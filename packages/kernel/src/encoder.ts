// The few parts of WebAssembly's binary format that a kernel needs.

const PLAIN = { loop: 0x03, end: 0x0b, branchIf: 0x0d, get: 0x20, set: 0x21, tee: 0x22 };
const INTEGER = { integer: 0x41, addIntegers: 0x6a, subtractIntegers: 0x6b, multiplyIntegers: 0x6c };
const SCALAR_OPCODES = { ...PLAIN, ...INTEGER };

const VECTOR_OPCODES = {
  load: 0,
  loadScalar: 10,
  store: 11,
  shuffle: 13,
  equal: 71,
  keep: 78,
  or: 80,
  xor: 81,
  nearest: 148,
  shiftLeft: 203,
  shiftRight: 205,
  addBits: 206,
  root: 239,
  add: 240,
  subtract: 241,
  multiply: 242,
  divide: 243,
  min: 246,
  max: 247,
};

const [I32, V128, VECTOR_PREFIX] = [0x7f, 0x7b, 0xfd];

/** The block type of a loop that leaves nothing on the stack. */
export const NO_RESULT = 0x40;

/** Appends a number in base 128, low digits first. A signed one must leave its top bit clear. */
function leb(bytes: number[], value: number, signed = false): number[] {
  let rest = value;
  for (; rest >= (signed ? 0x40 : 0x80); rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

function sized(bytes: readonly number[]): number[] {
  return leb([], bytes.length).concat(bytes);
}

function name(text: string): number[] {
  return sized(Array.from(text, (letter) => letter.charCodeAt(0)));
}

/** The body of a function. */
export class Code {
  readonly bytes: number[] = [];

  scalar(instruction: keyof typeof SCALAR_OPCODES, immediate?: number): this {
    this.bytes.push(SCALAR_OPCODES[instruction]);
    if (immediate !== undefined) leb(this.bytes, immediate, instruction === "integer");
    return this;
  }

  vector(instruction: keyof typeof VECTOR_OPCODES): this {
    this.bytes.push(VECTOR_PREFIX);
    leb(this.bytes, VECTOR_OPCODES[instruction]);
    return this;
  }

  /** A load or store at `offset` doubles beyond the address on the stack. */
  access(instruction: "load" | "loadScalar" | "store", offset: number): this {
    this.vector(instruction).bytes.push(3);
    leb(this.bytes, 8 * offset);
    return this;
  }

  /** The pair of lane `first` of one operand and lane `second` of the next. */
  shuffle(first: number, second: number): this {
    this.vector("shuffle");
    for (const start of [8 * first, 16 + 8 * second]) for (let k = 0; k < 8; k++) this.bytes.push(start + k);
    return this;
  }
}

/** A module that imports `kernel.memory` and exports `run`, a function of one integer with these further locals. */
export function encodeModule(code: Code, integers: number, vectors: number): Uint8Array<ArrayBuffer> {
  const locals = [2, ...leb([], integers), I32, ...leb([], vectors), V128];
  const section = (id: number, only: readonly number[]): number[] => [id].concat(sized([1].concat(only)));
  const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const types = section(1, [0x60, 1, I32, 0]);
  const imports = section(2, [...name("kernel"), ...name("memory"), 2, 0, 1]);
  const exports = section(7, [...name("run"), 0, 0]);
  const body = section(10, sized(locals.concat(code.bytes, PLAIN.end)));
  return new Uint8Array(header.concat(types, imports, section(3, [0]), exports, body));
}
