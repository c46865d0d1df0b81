import { type Fit, own } from "@kalmar/core";
import { formatNumber } from "@kalmar/io";
import { recordColumns } from "./columns.ts";
import type { Block, Column } from "./outcome.ts";

/** Each parameter with its estimate and standard error, which a readable table heads in words. */
export function parameterColumns({ parameters, standardErrors, estimated }: Fit, readable = false): Column[] {
  const names = Object.keys(parameters);
  const errors = names.map((name) => own(standardErrors, name) ?? Number.NaN);
  // On a large pedestal, six digits would stop short of the standard error.
  const digits = names.map((name, i) => 3 + Math.floor(Math.log10(Math.abs(parameters[name] / errors[i]))));
  return [
    { name: "parameter", cells: names },
    { name: "estimate", cells: Object.values(parameters), digits: digits.map((n) => (n > 6 ? Math.min(n, 15) : 6)) },
    {
      name: readable ? "standard error" : "standardError",
      cells: errors,
      digits: 4,
      absent: (row) => (estimated.includes(names[row]) ? "NA" : "fixed"),
    },
  ];
}

/** A log-likelihood or a criterion, of which only differences matter. */
export function score(value: number): string {
  return Number.isFinite(value) ? value.toFixed(3) : "NA";
}

/** One line that says which model a result comes from. */
export function modelLine({ model, transform, observations, timeUnit }: Fit): string {
  const scale =
    transform === undefined ? "" : transform === "log" ? " of the logarithms" : ` of Box-Cox power ${transform}`;
  return `${model.formula}${scale}, ${observations} observations${timeUnit ? `, time in ${timeUnit}` : ""}`;
}

/** What `autoFit` chose, and why. */
export function choiceText({ model, details }: Fit): string {
  const { reason = "" } = (details.selection ?? {}) as { reason?: string };
  return `No --model was given, so Kalmar chose ${model.formula}.\n${reason}`;
}

const ROOT_KEYS = ["part", "real", "imaginary", "modulus", "frequency", "period", "decayTime"] as const;
type Root = Partial<Record<(typeof ROOT_KEYS)[number], number | string>>;

/** The roots of a continuous model, which are a list, or those of each of an ARIMA's polynomials. */
function rootBlocks(roots: object): Block[] {
  const all: Root[] = Array.isArray(roots)
    ? roots
    : Object.entries(roots).flatMap(([part, own]) =>
        Array.isArray(own) ? own.map((root) => ({ ...root, part })) : [],
      );
  const keys = ROOT_KEYS.filter((key) => all.some((root) => root?.[key] !== undefined));
  if (keys.length === 0) return [];
  const columns = recordColumns(all, ...keys).map((column) => ({ ...column, digits: 4, absent: () => "" }));
  return [[{ name: "root", cells: all.map((_, i) => i + 1) }, ...columns]];
}

/** The details that a table can hold: single numbers, and roots. */
function detailBlocks({ details }: Fit): Block[] {
  const entries = Object.entries(details);
  const numbers = entries.flatMap(([name, value]) =>
    typeof value === "number" ? `${name} ${formatNumber(value)}` : [],
  );
  return [
    ...(numbers.length > 0 ? [numbers.join("   ")] : []),
    ...entries.flatMap(([name, value]) => (/^roots(_\d+)?$/.test(name) && value ? rootBlocks(value) : [])),
  ];
}

/** A fit as it is read: the model, the coefficients, the criteria and any roots. */
export function fitBlocks(fit: Fit): Block[] {
  const search =
    fit.estimated.length === 0
      ? "nothing estimated"
      : `${fit.method}, ${fit.converged ? "converged" : "NOT converged"}`;
  return [
    modelLine(fit),
    `${search}, ${fit.engine === "wasm" ? "WebAssembly" : "JavaScript"} engine`,
    ...(Object.keys(fit.parameters).length > 0 ? [parameterColumns(fit, true)] : []),
    `log-likelihood ${score(fit.logLikelihood)}   AIC ${score(fit.aic)}   AICc ${score(fit.aicc)}   BIC ${score(fit.bic)}`,
    ...detailBlocks(fit),
  ];
}
