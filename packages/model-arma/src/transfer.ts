import {
  byName,
  type Context,
  checkOptions,
  checkWhole,
  defineModel,
  type EffectRows,
  inputColumn,
  KalmarError,
  LIMITS,
  type Model,
  nameInFormula,
  numbered,
  quote,
  real,
  type Values,
} from "@kalmar/core";
import { filled, fromPartialCorrelations, indices, toPartialCorrelations } from "@kalmar/numerics";
import { STATIONARY } from "./region.ts";

/** The options of `transfer`. */
export interface TransferOptions {
  /** The steps before the input has any effect; 0 by default. */
  readonly delay?: number;
  /** The number of `Omega` terms after the first; 0 by default. */
  readonly numerator?: number;
  /** The number of `Delta` terms; 0 by default. */
  readonly denominator?: number;
  /** With `false` the input is taken to have stood at its first value for ever, and there are no `Initial` terms. */
  readonly presample?: boolean;
}

/** The parameters of the transfer function of an input column. */
export type TransferName<Column extends string> = `${Column}${"Omega" | "Delta" | "Initial"}${number}`;

/** `past` followed by the u with u = Σ δᵢ Bⁱ u + x. */
function recurse(delta: readonly number[], past: readonly number[], x: Float64Array): Float64Array {
  const u = new Float64Array(past.length + x.length);
  u.set(past);
  for (let t = past.length; t < u.length; t++) {
    let value = x[t - past.length];
    for (let i = 0; i < delta.length; i++) value += delta[i] * u[t - 1 - i];
    // A response that has died away would otherwise linger among the subnormal numbers, which are slow.
    u[t] = Math.abs(value) < 1e-150 ? 0 : value;
  }
  return u;
}

/** The input at every step after the time `before`. A response needs them all. */
function unbrokenInput(column: string, { time, inputs }: EffectRows, context: Context, before?: number): Float64Array {
  const x = inputColumn(inputs, column);
  const lacks = (where: string): KalmarError =>
    new KalmarError("missing-input", `A transfer function needs ${quote(column)} at every step, but ${where}.`);
  if (!context.onGrid) {
    throw new KalmarError("off-grid", "A transfer function needs regular times. Use regression() on these.");
  }
  for (let k = 0; k < x.length; k++) {
    if (Number.isNaN(x[k])) throw lacks(`it is missing in row ${k + 1}`);
    const steps = Math.round((time[k] - (k > 0 ? time[k - 1] : (before ?? time[0] - context.step))) / context.step);
    if (steps > 1) throw lacks(`row ${k + 1} comes ${steps} steps after the one before it`);
    if (steps < 1) throw new KalmarError("repeated-time", `Row ${k + 1} of ${quote(column)} repeats an earlier time.`);
  }
  return x;
}

/** `earlier` has, for each transfer function before this one in a sum, the number of first rows that it frees. */
function transferModel(column: string, shape: Required<TransferOptions>, earlier: readonly number[]): Model {
  const { delay: b, numerator: q, denominator: p, presample } = shape;
  const reach = Math.max(p, b + q);
  const omegas = indices(q + 1).map((j) => `${column}Omega${j}`);
  const deltas: string[] = numbered(`${column}Delta`, p);
  // All but p of the terms from before the data only free the first rows, which another input may have done already.
  const freed = presample ? reach - p : 0;
  const shared = Math.min(freed, Math.max(0, ...earlier));
  const initials: string[] = numbered(`${column}Initial`, presample ? reach : 0).slice(shared);
  const denominatorAtOne = (values: Values): number => deltas.reduce((rest, name) => rest - values[name], 1);
  const orders = `delay=${b}, numerator=${q}, denominator=${p}${presample ? "" : ", presample=false"}`;

  return defineModel<string>({
    name: "transfer",
    formula: `transfer(${nameInFormula(column)}, ${orders})`,
    parameters: byName([...omegas, ...deltas, ...initials], () => real()),
    blocks:
      p > 0 ? [{ names: deltas, requirement: "stable (as a stationary autoregression's are)", ...STATIONARY }] : [],
    effects: {
      names: [...omegas, ...initials],
      inputs: [column],
      // Each column is a lag of x / δ(B), or of the response of 1 / δ(B) to a pulse at the first row.
      columns(values, rows, context, memory) {
        const delta = deltas.map((name) => values[name]);
        if (!toPartialCorrelations(delta)) {
          throw new KalmarError("not-stationary", `${deltas.join(", ")} must be stable: the response grows for ever.`);
        }
        const x = unbrokenInput(column, rows, context, memory?.[0]);
        const pulse = new Float64Array(x.length);
        if (!memory) pulse[0] = 1;
        const u = recurse(delta, memory?.slice(1, 1 + reach) ?? filled(reach, x[0] / denominatorAtOne(values)), x);
        const h = recurse(delta, memory?.slice(1 + reach) ?? filled(reach), pulse);
        const lagged = (of: Float64Array, lag: number): Float64Array => of.subarray(reach - lag, of.length - lag);
        return {
          columns: [
            ...omegas.map((_, j) => (j === 0 ? lagged(u, b) : lagged(u, b + j).map((value) => -value))),
            ...initials.map((_, i) => lagged(h, shared + i)),
          ],
          memory: [rows.time[x.length - 1], ...u.subarray(x.length), ...h.subarray(x.length)],
        };
      },
    },
    // Two inputs with the same denominator, or a last δ of zero, would repeat each other's terms from before the data.
    start: () =>
      (p > 0 ? [0.5, 0.1, 0.9, -0.5] : [0]).map((first) => {
        const delta = fromPartialCorrelations(deltas.map((_, i) => (i === 0 ? first : -0.1) * 0.9 ** earlier.length));
        return byName(deltas, (i) => delta[i]);
      }),
    family: { freedRows: freed },
    after: (terms) =>
      transferModel(
        column,
        shape,
        terms.flatMap(({ family }) => (family?.freedRows as number | undefined) ?? []),
      ),
    details(values) {
      const numeratorAtOne = omegas.reduce((total, name, j) => total + (j === 0 ? 1 : -1) * values[name], 0);
      return { [`${column}Gain`]: numeratorAtOne / denominatorAtOne(values) };
    },
  });
}

/**
 * The response z of the signal to an input column x, with b the delay:
 * z = Σ δᵢ Bⁱ z + (ω₀ − Σ ωⱼ Bʲ) Bᵇ x. Its parameters are `<column>Omega0…` and `<column>Delta1…`, and
 * `<column>Initial1…` for what the input's unknown past adds to the first steps.
 *
 * @example
 * fit(sum(arima(0, 1, 1), transfer("lead", { delay: 3, denominator: 1 })), { values, inputs: { lead } })
 */
export function transfer<Column extends string>(
  column: Column,
  options: TransferOptions = {},
): Model<TransferName<Column>> {
  if (typeof column !== "string" || column === "") {
    throw new KalmarError("bad-option", `transfer takes the name of an input column; got ${quote(column)}.`);
  }
  checkOptions("transfer", options, ["delay", "numerator", "denominator", "presample"]);
  const [delay, numerator, denominator] = (["delay", "numerator", "denominator"] as const).map((key) =>
    checkWhole(`transfer's ${key}`, options[key] ?? 0, 0, LIMITS.order),
  );
  const { presample = true } = options;
  if (typeof presample !== "boolean") {
    throw new KalmarError("bad-option", `presample must be true or false; got ${quote(presample)}.`);
  }
  return transferModel(column, { delay, numerator, denominator, presample }, []) as Model<TransferName<Column>>;
}
