import { parseModels } from "@kalmar/io";
import { type Selection, select } from "@kalmar/library";
import { keepFit } from "../fitting.ts";
import { group, misuse, outputFile, picked, repeated } from "../flag.ts";
import {
  CRITERION_FLAG,
  ESTIMATION_FLAGS,
  fitOptions,
  formulaOptions,
  inputsFor,
  MODEL_FLAGS,
} from "../options/model.ts";
import { DATA_FILE, readData, TABLE_FLAGS } from "../options/table.ts";
import { fitBlocks } from "../output/fit.ts";
import type { Block, Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";
import { withProgress } from "../progress.ts";

const EXAMPLE = 'kalmar select lh.csv --model "arma(0:3, 0:2)"';

function candidateColumns({ candidates, best }: Selection): Column[] {
  const fits = candidates.map((candidate) => (candidate.reason === undefined ? candidate : undefined));
  const numbers = (name: string, read: (fit: Selection["best"]) => number): Column => ({
    name,
    cells: fits.map((fit) => (fit ? read(fit) : Number.NaN)),
    decimals: 3,
  });
  return [
    { name: "model", cells: candidates.map(({ model }) => model.formula) },
    { ...numbers("parameters", ({ estimated }) => estimated.length), decimals: 0 },
    ...(["logLikelihood", "aic", "aicc", "bic"] as const).map((key) => numbers(key, (fit) => fit[key])),
    numbers("difference", ({ score }) => score - best.score),
  ];
}

function selectionBlocks(selection: Selection): Block[] {
  const { candidates, best, criterion } = selection;
  const winner = candidates.findIndex(({ model }) => model === best.model);
  const remarks = candidates.map((candidate, i) => {
    if (candidate.reason !== undefined) return "not fitted";
    return [i === winner && `best by ${criterion}`, !candidate.converged && "not converged"].filter(Boolean).join(", ");
  });
  const reasons = candidates.flatMap(({ model, reason }) =>
    reason ? `${model.formula} was not fitted: ${reason}` : [],
  );
  return [
    [...candidateColumns(selection), { name: "", cells: remarks }],
    ...(reasons.length > 0 ? [...reasons, ""] : []),
    ...fitBlocks(best),
  ];
}

/** `kalmar select`. */
export const selectCommand = analysis({
  name: "select",
  summary: "Fit several models, and choose the best by AIC, AICc or BIC.",
  file: DATA_FILE,
  flags: {
    ...group("Candidates", {
      model: repeated(
        "FORMULA",
        'with ranges of orders, such as "carma(1:4, 0:3)"; give it again for more',
        (formula) => [formula],
      ),
      criterion: CRITERION_FLAG,
      plugin: MODEL_FLAGS.plugin,
      save: outputFile("write the best fit to a JSON file"),
    }),
    ...ESTIMATION_FLAGS,
    ...TABLE_FLAGS,
  },
  examples: [EXAMPLE, 'kalmar select ozone.csv --model "car(1:2)" --model "car(1:2) + noise()" --criterion bic'],
  async analyse(invocation) {
    const { flags, terminal } = invocation;
    if (!flags.model)
      throw misuse(`select needs --model, as in: ${EXAMPLE}\nkalmar fit with no --model chooses one by itself.`);
    const known = await formulaOptions(flags.model, flags.plugin);
    const models = flags.model.flatMap((formula) => parseModels(formula, known));
    const options = { ...fitOptions(flags), ...picked(flags, "criterion") };
    const { series } = await readData(invocation, { inputs: inputsFor(models, flags.plugin) });
    const result = withProgress(terminal, (onProgress) => select(models, series, { ...options, onProgress }));
    await keepFit(result.best, flags);
    const columns = (): Column[] => [
      ...candidateColumns(result),
      {
        name: "converged",
        cells: result.candidates.map((each) => (each.reason === undefined ? String(each.converged) : "")),
      },
      { name: "reason", cells: result.candidates.map(({ reason }) => reason ?? "") },
    ];
    return {
      result,
      fit: result.best,
      series,
      warnings: result.warnings,
      columns,
      blocks: () => selectionBlocks(result),
    };
  },
});
