import { eigensystem, invert, modulus, multiply, type ReadonlyRows, transpose } from "@kalmar/numerics";
import { KalmarError } from "../error.ts";
import { safeInverse } from "../filter/dynamics.ts";
import type { Span } from "../system/plan.ts";

/**
 * For each root of a stationary part, slowest first and a complex pair once, the columns of the projector on its mode.
 * Other parts have none.
 */
export function rootProjectors({ subsystem }: Span): ReadonlyRows[] {
  const { dynamics, initial, differencing, continuous, part } = subsystem;
  if (typeof dynamics === "function" || initial !== "stationary" || differencing) return [];
  const { values, vectors } = eigensystem(dynamics);
  const rows = vectors.map((row) => Math.max(...row.map(Math.abs)));
  const inverse =
    safeInverse(
      vectors.map((row, i) => row.map((x) => x / rows[i])),
      1e10,
    ) && invert(vectors);
  const repeated = values.some((a, i) =>
    values.some((b, j) => j < i && Math.hypot(a.real - b.real, a.imaginary - b.imaginary) <= 1e-6 * modulus(a)),
  );
  if (!inverse || repeated) {
    throw new KalmarError(
      "singular",
      `${part.component} has a repeated root, or nearly, so its signal does not split by root.`,
    );
  }
  let first = 0;
  const modes = values.map((root) => {
    const width = root.imaginary === 0 ? 1 : 2;
    const projector = multiply(
      vectors.map((row) => row.slice(first, first + width)),
      inverse.slice(first, first + width),
    );
    first += width;
    return { columns: transpose(projector), persistence: continuous ? root.real : modulus(root), turn: root.imaginary };
  });
  return modes.sort((a, b) => b.persistence - a.persistence || a.turn - b.turn).map(({ columns }) => columns);
}
