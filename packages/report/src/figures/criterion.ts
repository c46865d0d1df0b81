import * as Plot from "@observablehq/plot";
import { countScale } from "../draw/axes.ts";
import { colourOf, type Figure, INK, type Key, type Panel } from "../draw/figure.ts";
import { CHARACTER_WIDTH } from "../draw/legend.ts";
import { printable, shortened } from "../draw/markup.ts";

/** A model with its criterion, less the best model's. */
export interface Ranked {
  readonly formula: string;
  readonly excess: number;
}

/** A model as one of a family, in which only the orders differ. */
interface Ordered extends Ranked {
  readonly order: number;
  /** Its formula with `p` for the first order that varies. */
  readonly line: string;
}

const NUMBER = /(\d+(?:\.\d+)?(?:e[-+]?\d+)?)/;
const MOST_LINES = 6;
const MOST_LISTED = 20;

/** The models by their first order that varies, if their formulas differ in numbers alone. */
function byOrder(models: readonly Ranked[]): Ordered[] | undefined {
  // Splitting leaves the numbers at the odd positions.
  const split = models.map(({ formula }) => formula.split(NUMBER));
  const varies = (at: number): boolean => split.some((pieces) => pieces[at] !== split[0][at]);
  const varying = [...split[0].keys()].filter(varies);
  const alike = split.every((pieces) => pieces.length === split[0].length) && varying.every((at) => at % 2 === 1);
  if (!alike || varying.length === 0) return undefined;
  const ordered = models.map((model, i) => ({
    ...model,
    order: Number(split[i][varying[0]]),
    line: printable(split[i].with(varying[0], "p").join("")),
  }));
  const readable = new Set(ordered.map(({ line }) => line)).size <= MOST_LINES;
  return readable && ordered.every(({ order }) => Number.isInteger(order)) ? ordered : undefined;
}

/** Differences of a few units decide, while the worst models may be thousands behind. */
function excessScale(label: string, models: readonly Ranked[]): Plot.ScaleOptions {
  const worst = Math.max(2, ...models.map(({ excess }) => excess));
  if (worst <= 30) return { label, domain: [0, worst], inset: 10 };
  const steps =
    worst > 1000 ? Array.from({ length: 15 }, (_, i) => 10 ** (i + 1)) : [5, 10, 20, 50, 100, 200, 500, 1000];
  const ticks = [0, 2, ...steps].filter((tick) => tick <= worst);
  return { label, type: "symlog", constant: 2, domain: [0, worst], ticks, inset: 10 };
}

function orderPanel(models: readonly Ordered[], lines: readonly string[], label: string): Panel {
  const orders = models.map(({ order }) => order);
  const at = { x: "order", y: "excess" };
  const lineMarks = (name: string, i: number): Plot.Markish[] => {
    const own = models.filter(({ line }) => line === name).sort((a, b) => a.order - b.order);
    return [Plot.line(own, { ...at, stroke: colourOf(i) }), Plot.dot(own, { ...at, fill: colourOf(i), r: 3 })];
  };
  const best = models.filter(({ excess }) => excess === 0);
  return {
    height: 240,
    x: countScale("order p", Math.min(...orders), Math.max(...orders)),
    y: excessScale(label, models),
    marks: [...lines.flatMap(lineMarks), Plot.dot(best, { ...at, stroke: INK.data, r: 7 })],
  };
}

function listPanel(models: readonly Ranked[], label: string, width: number): Panel {
  const ranks = [...models.keys()];
  const name = (rank: number): string =>
    shortened(printable(models[rank].formula), Math.floor(width / 2 / CHARACTER_WIDTH) - 3);
  const at = { x: (rank: number): number => models[rank].excess, y: ranks };
  return {
    height: 22 * models.length,
    x: excessScale(label, models),
    y: { domain: [models.length - 0.5, -0.5], ticks: ranks, tickFormat: name, inset: 0 },
    marks: [Plot.dot(ranks, { ...at, fill: INK.model, r: 3.5 })],
  };
}

/** The criterion of each model: by order for one family, and otherwise from the best down. */
export function criterionFigure(criterion: string, models: readonly Ranked[]): Figure {
  const label = `${criterion}, less the best`;
  const caption = "Lower is better. Models within about 2 of the best are supported about as well.";
  const ordered = byOrder(models);
  if (!ordered) {
    const listed = models.toSorted((a, b) => a.excess - b.excess).slice(0, MOST_LISTED);
    const title = `${criterion} by model${listed.length < models.length ? `: the best ${MOST_LISTED} of ${models.length}` : ""}`;
    return { title, caption, panels: (width) => [listPanel(listed, label, width)] };
  }
  const lines = [...new Set(ordered.map(({ line }) => line))];
  const keys = lines.map((line, i): Key => ({ label: line, colour: colourOf(i), shape: "line" }));
  return {
    title: `${criterion} by order`,
    caption,
    keys: [...keys, { label: "best", colour: INK.data, shape: "ring" }],
    panels: () => [orderPanel(ordered, lines, label)],
  };
}
