// The one WebAssembly memory, which every program uses in turn. It holds a chunk of rows, never a whole series.
import { Code, encodeModule } from "./encoder.ts";

const PAGE = 65_536;

let memory: WebAssembly.Memory | undefined;
let heap: Float64Array = new Float64Array(0);
let allowed: boolean | undefined;

/** Compiles a module to its function of a number of rows. */
export function instantiate(bytes: Uint8Array<ArrayBuffer>): (count: number) => void {
  memory ??= new WebAssembly.Memory({ initial: 4 });
  const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), { kernel: { memory } });
  return instance.exports.run as (count: number) => void;
}

/** Whether this host compiles WebAssembly with SIMD. A content policy or an old engine may not. */
export function canCompile(): boolean {
  if (allowed === undefined) {
    try {
      instantiate(encodeModule(new Code(), 0, 1));
      allowed = true;
    } catch {
      allowed = false;
    }
  }
  return allowed;
}

/** The memory as doubles, at least `length` of them. Growing it voids any earlier view. */
export function reserve(length: number): Float64Array {
  if (heap.length < length && memory) {
    memory.grow(Math.max(0, Math.ceil((8 * length - memory.buffer.byteLength) / PAGE)));
    heap = new Float64Array(memory.buffer);
  }
  return heap;
}
