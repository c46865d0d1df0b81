import { formatNumber, percent } from "@kalmar/io";
import type { Backtest } from "@kalmar/library";
import type { Markish } from "@observablehq/plot";
import { countScale, placesOf, timeScale } from "../draw/axes.ts";
import { type Figure, INK, PALETTE, type Panel } from "../draw/figure.ts";
import { baseline, curve, dots, limits, stems } from "../draw/marks.ts";
import { labelled } from "../figures/channels.ts";
import { type Contents, channelsOf, type Setting } from "./part.ts";
import { byKeys, seriesTable } from "./series-table.ts";

type Scores = Pick<Backtest, "errors" | "byStep" | "overall">;

function accuracyFigure(result: Backtest, steps: readonly number[]): Figure {
  const x = countScale("steps ahead", 1, steps.length);
  const panels = (name: string, { rmse, mae, coverage }: Scores["byStep"], width: number): Panel[] => {
    const joined = (y: Float64Array, colour: string): Markish[] => [
      curve({ x: steps, width }, y, { stroke: colour }),
      dots({ x: steps, width }, y, { fill: colour }),
    ];
    const share = { label: labelled(name, "share within the interval"), domain: [0, 1], tickFormat: percent };
    return [
      {
        height: 170,
        x,
        y: { label: labelled(name, "error"), zero: true },
        marks: [...joined(rmse, INK.model), ...joined(mae, PALETTE[2])],
      },
      { height: 110, x, y: share, marks: [limits(result.level), ...joined(coverage, INK.data)] },
    ];
  };
  return {
    title: "Accuracy by horizon",
    caption: "Each forecast was made from the earlier rows alone. Intervals below the dashed line were too narrow.",
    keys: [
      { label: "RMSE", colour: INK.model, shape: "line" },
      { label: "MAE", colour: PALETTE[2], shape: "line" },
      { label: `${percent(result.level)} claimed`, colour: INK.contrast, shape: "dashes" },
    ],
    panels: (width) => channelsOf<Scores>(result).flatMap(([name, { byStep }]) => panels(name, byStep, width)),
  };
}

function errorsFigure(result: Backtest, { clock }: Setting): Figure {
  const x = placesOf(result.origin);
  return {
    title: "Errors one step ahead",
    caption: "The value less its forecast, at the time from which the forecast was made.",
    panels: (width) =>
      channelsOf<Scores>(result).map(([name, { errors }]) => ({
        height: 130,
        x: timeScale(clock, x),
        y: { label: labelled(name, "error") },
        marks: [
          baseline(),
          stems(
            { x, width },
            errors.map(([first]) => first),
          ),
        ],
      })),
  };
}

/** What there is to show of `backtest`. */
export function backtestContents(result: Backtest, setting: Setting): Contents {
  const channels = channelsOf<Scores>(result);
  const steps = Array.from(channels[0][1].byStep.count, (_, k) => k + 1);
  const models = [...new Set(result.models)];
  const overall = channels.flatMap(
    ([
      name,
      {
        overall: { rmse, mase, coverage },
      },
    ]): [string, string][] => [
      [labelled(name, "RMSE"), formatNumber(rmse, 4)],
      [labelled(name, "MASE"), formatNumber(mase, 3)],
      [labelled(name, "coverage"), `${formatNumber(100 * coverage, 3)}%`],
    ],
  );
  return {
    heading: "Backtest",
    facts: [
      ["model", models.length > 1 ? `${models.length} different ones` : (models[0] ?? "")],
      ["origins", String(result.origin.length)],
      ...overall,
    ],
    warnings: result.warnings,
    parts: [
      { kind: "accuracy", figure: () => accuracyFigure(result, steps) },
      { kind: "residuals", figure: () => errorsFigure(result, setting) },
      seriesTable<Scores>("Accuracy", ["step", steps], result, ({ byStep }) =>
        byKeys("count", "bias", "rmse", "mae", "mase", "coverage", "intervalScore")(byStep),
      ),
    ],
  };
}
