// A plug-in: each model that it exports, or function that makes one, becomes a name in formulas.
//   kalmar select examples/data/mcycle.csv --plugin examples/plugin.mjs --model "matern(1:3) + noise()"
import { defineModel, KalmarError, positive } from "kalmar";

const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

/** The Matérn process of smoothness `order` − ½ and this `variance`: (D + rate)ᵒʳᵈᵉʳ y is white noise. */
export function matern(order = 2) {
  if (![1, 2, 3, 4].includes(order)) throw new KalmarError("bad-option", "matern takes an order from 1 to 4.");
  const last = order - 1;
  const row = (entry) => Array.from({ length: order }, (_, j) => entry(j));
  return defineModel({
    name: "matern",
    formula: `matern(${order})`,
    parameters: { rate: positive(), variance: positive() },
    scale: "variance",
    stateSpace({ rate, variance }) {
      const power = (variance * (2 * rate) ** (2 * order - 1)) / choose(2 * last, last);
      return {
        drift: row((i) => row((j) => (i === last ? -choose(order, j) * rate ** (order - j) : +(j === i + 1)))),
        diffusion: row((i) => row((j) => (i === last && j === last ? power : 0))),
        observation: [row((j) => +(j === 0))],
      };
    },
  });
}
