import { type Fit, own } from "@kalmar/core";
import { recordColumns } from "./columns.ts";
import type { Block, Column } from "./outcome.ts";

/** Each parameter with its estimate and standard error. */
export function parameterColumns({ parameters, standardErrors, estimated }: Fit): Column[] {
  const names = Object.keys(parameters);
  return [
    { name: "parameter", cells: names },
    { name: "estimate", cells: Object.values(parameters) },
    {
      name: "standard error",
      cells: names.map((name) => own(standardErrors, name) ?? Number.NaN),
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

/** What `autoFit` chose, in a sentence. */
export function choiceText({ model }: Fit): string {
  return `No --model was given; chose ${model.formula}.`;
}

function rootBlocks({ details: { roots } }: Fit): Block[] {
  if (!Array.isArray(roots) || typeof roots[0]?.real !== "number") return [];
  const keys = Object.keys(roots[0]).filter((key) => typeof roots[0][key] !== "object");
  return [[{ name: "root", cells: roots.map((_, i) => i + 1) }, ...recordColumns(roots, ...keys)]];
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
    ...(Object.keys(fit.parameters).length > 0 ? [parameterColumns(fit)] : []),
    `log-likelihood ${score(fit.logLikelihood)}   AIC ${score(fit.aic)}   AICc ${score(fit.aicc)}   BIC ${score(fit.bic)}`,
    ...rootBlocks(fit),
  ];
}
