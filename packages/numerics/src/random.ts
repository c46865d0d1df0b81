import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** A seeded stream of random numbers. */
export interface Random {
  /** Uniform on [0, 1). */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
}

/** The stream that belongs to a whole-number seed. */
export function seededRandom(seed: number): Random {
  let generator: ReturnType<typeof xoroshiro128plus> | undefined;
  let spare = Number.NaN;
  const uniform = (): number => {
    if (!generator) {
      // A small seed leaves the state nearly all ones until a jump, which is slow enough to put off.
      generator = xoroshiro128plus(seed);
      generator.jump();
    }
    return uniformFloat64(generator);
  };
  const normal = (): number => {
    const kept = spare;
    spare = Number.NaN;
    if (!Number.isNaN(kept)) return kept;
    const radius = Math.sqrt(-2 * Math.log(1 - uniform()));
    const angle = 2 * Math.PI * uniform();
    spare = radius * Math.sin(angle);
    return radius * Math.cos(angle);
  };
  return { uniform, normal };
}
