import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { arma, fit, garch } from "kalmar";
import { type Case, within } from "../case.ts";
import { armaValues, inRepository, referenceValues } from "../data.ts";
import { beside, inR } from "../peers.ts";
import { time } from "../timing.ts";

const node = (...args: string[]): string => execFileSync(process.execPath, args, { encoding: "utf8" });

/** GARCH, and the command's start-up. */
export const cases: Case[] = [
  {
    name: "GARCH(1,1) fit, `dem-gbp.csv`",
    async run() {
      const [model, values] = [garch(1, 1), await referenceValues("open/dem-gbp")];
      const [{ seconds, value }] = time(() => fit(model, values).parameters);
      // tseries has no mean and starts the variance otherwise, so it solves a slightly smaller problem.
      const row = beside(
        { kalmar: { seconds }, peer: "R `tseries`", target: { timesFaster: 1 } },
        () => inR("garch", values, "R's tseries"),
        (theirs) => within(0.005, "coefficients", [value.omega, value.alpha1, value.beta1], theirs),
      );
      return [row];
    },
  },
  {
    name: "`kalmar fit` on 200 rows, the whole process",
    async run() {
      const [folder, values] = [mkdtempSync(join(tmpdir(), "kalmar-bench-")), armaValues(200)];
      try {
        const file = join(folder, "series.csv");
        writeFileSync(file, `time,value\n${Array.from(values, (value, k) => `${k + 1},${value}\n`).join("")}`);
        const [kalmar, theirs] = time(
          () => node(inRepository("bin/kalmar.js"), "fit", file, "--model", "arma(2,1)"),
          () => node("-e", "0"),
        );
        const printed = Number(/log-likelihood (\S+)/.exec(kalmar.value)?.[1]);
        const answers = within(1e-3, "printed ℓ", [printed], [fit(arma(2, 1), values).logLikelihood]);
        return [{ kalmar, peer: "`node -e 0`", theirs, target: { moreBy: { seconds: 0.2 } }, answers }];
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  },
];
