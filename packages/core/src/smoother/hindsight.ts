import type { Moments, Term } from "@kalmar/kernel";
import { dot, filled, multiply, type Rows, transpose, zeros } from "@kalmar/numerics";
import type { Identification } from "../filter/diffuse.ts";
import { rowsOf } from "../filter/form.ts";
import type { Reading } from "../filter/reading.ts";

/** One update as it acts on a link: u ← u − Σ gains[j] · probes[j]ᵀu. It adds Hᵀ`pull` to r and Hᵀ`weight` H to N. */
export interface Correction {
  readonly probes: Rows;
  readonly gains: Rows;
  readonly pull: readonly number[];
  readonly weight: Rows;
}

/** The correction of an update, from its reading and M = P z. */
export function correctionOf(reading: Reading, link: Float64Array, identification?: Identification): Correction {
  const [z, m] = [Array.from(reading.observation), Array.from(link)];
  const [f, v] = [reading.signalVariance + reading.noise, reading.sides[0] - reading.expected[0]];
  if (!identification) return { probes: [z], gains: [m.map((x) => x / f)], pull: [v / f], weight: [[1 / f]] };
  const { variance, gain, direction } = identification;
  const none = filled(direction.length);
  return {
    probes: [z.concat(none), filled(z.length).concat(direction.map((x) => x / variance))],
    gains: [gain.concat(none), m.map((x, i) => x - gain[i] * f).concat(direction)],
    pull: [0, v],
    weight: [
      [0, 1],
      [1, -f],
    ],
  };
}

/** The score r and the information N of the rows that follow. */
export class Hindsight {
  score: number[];
  information: Rows;

  constructor({ mean, covariance }: Moments) {
    this.score = Array.from(mean);
    this.information = rowsOf(covariance, mean.length);
  }

  /** Makes room for the diffuse directions, of which the later rows have said nothing. */
  widen(size: number): void {
    const more = size - this.score.length;
    if (more <= 0) return;
    this.score.push(...filled(more));
    this.information = [...this.information.map((row) => row.concat(filled(more))), ...zeros(more, size)];
  }

  /** N u for a link, which may be shorter than N. */
  weigh(link: readonly number[]): number[] {
    return multiply([link.concat(filled(Math.max(0, this.score.length - link.length)))], this.information)[0];
  }

  /** r ← r + Hᵀ(e − K r) and N ← N − HᵀK N − N KᵀH + Hᵀ(S + K N Kᵀ) H. */
  correct({ probes, gains, pull, weight }: Correction): void {
    this.widen(probes[0].length);
    const { score, information } = this;
    const weighed = gains.map((gain) => this.weigh(gain));
    const steps = gains.map((gain, a) => pull[a] - dot(gain, score));
    const sides = weighed.map((column, a) => {
      const middle = gains.map((gain, b) => (weight[a][b] + dot(gain, column)) / 2);
      return column.map((x, j) => probes.reduce((total, probe, b) => total + middle[b] * (probe[j] ?? 0), -x));
    });
    probes.forEach((probe, a) => {
      probe.forEach((h, i) => {
        if (h === 0) return;
        score[i] += h * steps[a];
        for (let j = 0; j < score.length; j++) {
          information[i][j] += h * sides[a][j];
          information[j][i] += h * sides[a][j];
        }
      });
    });
  }

  /** r ← Φᵀr and N ← ΦᵀN Φ, over the states. */
  retreat(transition: readonly Term[], size: number): void {
    const back = (rows: Rows): Rows => {
      const out = [...zeros(size, rows[0]?.length), ...rows.slice(size)];
      for (const { row, column, value } of transition) {
        const [source, target] = [rows[row], out[column]];
        for (let j = 0; j < source.length; j++) target[j] += value * source[j];
      }
      return out;
    };
    this.score = back(this.score.map((x) => [x])).map(([x]) => x);
    this.information = back(transpose(back(this.information)));
  }
}
