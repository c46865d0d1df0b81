// Where searches begin, told by the roots of α (poles) and of β (zeros). A complex root stands for its pair.
import { type Complex, complex, indices, modulus, type Random } from "@kalmar/numerics";
import type { Scales } from "./scales.ts";

/** The shape of a rational spectrum. */
export interface Shape {
  readonly poles: readonly Complex[];
  readonly zeros: readonly Complex[];
}

/** A root this many times faster than the sampling changes no likelihood. */
const UNSEEN = 1e8;

/** The decay rate that a new resonance starts with, over its angular frequency. */
const WIDTH = 0.03;

/** Real roots a factor of 3 apart, from the series' own rate up, with the zeros between them. */
export function plainShape(p: number, q: number, { rate }: Scales): Shape {
  const spacing = Math.min(3, 100 ** (1 / p));
  return {
    poles: indices(p).map((i) => complex(-rate * spacing ** (i - q / 2))),
    zeros: indices(q).map((i) => complex(-rate * spacing ** (i + 0.6 - q / 2))),
  };
}

function randomRate(random: Random, { slowest, fastest }: Scales): number {
  return slowest * (fastest / slowest) ** random.uniform();
}

function randomRoots(count: number, random: Random, scales: Scales): Complex[] {
  const roots: Complex[] = [];
  for (let left = count; left > 0; left--) {
    const rate = randomRate(random, scales);
    const isPair = left > 1 && random.uniform() < 0.6;
    roots.push(isPair ? complex(-rate * 0.02 ** random.uniform(), rate) : complex(-rate));
    if (isPair) left--;
  }
  return roots;
}

/** Roots spread evenly, in the logarithm, over the rates that the sampling can show. */
export function randomShape(p: number, q: number, random: Random, scales: Scales): Shape {
  return { poles: randomRoots(p, random, scales), zeros: randomRoots(q, random, scales) };
}

/** One pole, one zero or one of each, added to a shape: first where they change nothing, then where they may help. */
export function withRealRoot(shape: Shape, pole: boolean, zero: boolean, gap: number): Shape[] {
  const add = (poleRate: number, zeroRate: number): Shape => ({
    poles: pole ? [...shape.poles, complex(-poleRate)] : shape.poles,
    zeros: zero ? [...shape.zeros, complex(-zeroRate)] : shape.zeros,
  });
  const rates = shape.poles.map(modulus);
  const [slowest, fastest] = [Math.min(...rates), Math.min(Math.max(...rates), 30 / gap)];
  if (!(pole && zero)) {
    const unseen = Math.max(UNSEEN / gap, ...[...shape.poles, ...shape.zeros].map((root) => 3 * modulus(root)));
    return [unseen, 1000 / gap, 100 / gap, 10 / gap, 1 / gap, 2 * fastest, slowest / 2].map((rate) => add(rate, rate));
  }
  const shared = 1.7 * fastest;
  const others = [slowest / 5, Math.sqrt(slowest * fastest) * 1.3, 5 * fastest, 5 / gap];
  return [add(shared, shared), ...others.flatMap((rate) => [add(rate, 1.5 * rate), add(rate, rate / 1.5)])];
}

/** The shape with more poles and zeros, among them a resonance. With one more pole, a real one must give way to it. */
export function withResonance(shape: Shape, poles: number, zeros: number, frequency: number): Shape[] {
  const angular = 2 * Math.PI * frequency;
  const real = shape.poles.filter(({ imaginary }) => imaginary === 0).sort((a, b) => a.real - b.real);
  if (poles === 1 && real.length === 0) return [];
  const kept = poles === 2 ? shape.poles : shape.poles.filter((pole) => pole !== real[0]);
  const added = [[], [complex(-angular)], [complex(-3 * WIDTH * angular, angular)]][zeros];
  return [{ poles: [...kept, complex(-WIDTH * angular, angular)], zeros: [...shape.zeros, ...added] }];
}
