import type { Fit, Paths, Series, Specified } from "@kalmar/core";
import { simulate, simulateSpectral } from "@kalmar/library";
import type { Invocation } from "../command.ts";
import { FIT_FLAGS, obtainFit } from "../fitting.ts";
import { type FlagValues, group, misuse, number, picked, refuseFlags, toggle, valued, word } from "../flag.ts";
import { HORIZON_FLAGS, readHorizon } from "../options/horizon.ts";
import { readModel, valuesOf } from "../options/model.ts";
import { channelColumns, stateColumns, timeColumn } from "../output/columns.ts";
import type { Column } from "../output/outcome.ts";
import { analysis } from "../output/present.ts";

/** The model to draw from: a fit, or with no data a formula whose parameters are all given. */
async function source(
  invocation: Invocation<FlagValues<typeof FIT_FLAGS>>,
): Promise<{ specified: Specified; fit?: Fit; series?: Series }> {
  const { file, flags } = invocation;
  if (file !== undefined || flags.load !== undefined) {
    const fitted = await obtainFit(invocation, "further rows");
    return { specified: fitted.fit, ...fitted };
  }
  if (flags.model === undefined) throw misuse("simulate needs a FILE to fit, or --load, or --model with --fix.");
  const used = ["model", "plugin", "fix", "transform", "seed"];
  refuseFlags(
    flags,
    Object.keys(FIT_FLAGS).filter((key) => !used.includes(key)),
    "has no effect without a FILE to fit",
  );
  const model = await readModel(flags.model, flags.plugin);
  return { specified: { model, parameters: valuesOf(flags.fix ?? [], "--fix"), ...picked(flags, "transform") } };
}

function pathColumns({ values, paths }: Paths): Column[] {
  return paths?.map((cells, i) => ({ name: `path${i + 1}`, cells })) ?? [{ name: "value", cells: values }];
}

/** `kalmar simulate`. */
export const simulateCommand = analysis({
  name: "simulate",
  summary: "Draw series from a fitted model, or from one whose parameters are given.",
  file: { meaning: "a series to fit the model to", optional: true },
  flags: {
    ...group("Simulation", {
      ...HORIZON_FLAGS,
      paths: valued("N", "the number of series to draw", number),
      conditional: toggle("draw given the data, as forecast paths are"),
      states: toggle("give the states too"),
      spectral: valued("METHOD", "draw sums of sinusoids instead: rice or sun-chaika", word<"rice" | "sun-chaika">()),
      harmonics: valued("N", "the number of those sinusoids; 1000 by default", number),
    }),
    ...FIT_FLAGS,
  },
  examples: [
    'kalmar simulate --model "ar(1)" --fix ar1=0.8,sigma2=1,mean=0 --steps 100 --seed 7 --csv',
    'kalmar simulate nile.csv --model "level() + noise()" --conditional --steps 10 --paths 3',
  ],
  async analyse(invocation) {
    const { flags } = invocation;
    const method = flags.spectral;
    if (method === undefined) refuseFlags(flags, ["harmonics"], "needs --spectral");
    else refuseFlags(flags, ["conditional", "states", "future"], "is for exact draws, and not for --spectral");
    const { specified, fit, series } = await source(invocation);
    const past = fit && { calendar: fit.calendar, last: flags.conditional ? fit.state.time : -Infinity };
    const horizon = await readHorizon(invocation, specified.model, past);
    if (!horizon && !fit?.series) throw misuse("With no data to take the times from, simulate needs --steps or --at.");
    const result =
      method !== undefined
        ? simulateSpectral(specified, { ...horizon, method, ...picked(flags, "seed", "paths", "harmonics") })
        : simulate(specified, { ...horizon, ...picked(flags, "seed", "paths", "conditional", "states") });
    const stem = (path: number): string => (flags.paths === undefined ? "state" : `path${path + 1}.state`);
    const columns = (): Column[] => [
      timeColumn(result),
      ...channelColumns(result, pathColumns),
      ...(result.states ?? []).flatMap((states, path) => stateColumns(states, undefined, stem(path))),
    ];
    return { result, fit, series, columns, blocks: () => [columns()] };
  },
});
