// Starts that are grown from the fits of the smaller models that a model contains.
import { highestFrequency, periodogramPeaks } from "@kalmar/analysis";
import {
  byName,
  channelOf,
  KalmarError,
  localValues,
  type Model,
  modelOf,
  once,
  predictionsOf,
  scaleNames,
  sum,
  type Task,
  type Values,
  withLazyFields,
} from "@kalmar/core";
import { seededRandom } from "@kalmar/numerics";
import type { Summit } from "./search.ts";
import { renamed } from "./starts.ts";

/** Nightly observing nearly keeps a daily rate, yet its jitter tells a star of several cycles a day from the aliases. */
const BEYOND = 12;
/** A range that holds this many independent frequencies is wide enough as it is. */
const WIDE = 5000;

/** The lower peaks of a smaller continuous model that are grown too, and how much lower they may be. */
const RUNNERS_UP = 2;
const NEAR = 6;

const knownPeaks = new WeakMap<Summit, Map<number, number[]>>();

/** The frequencies at which a fit's residuals have most power: mainly those that the sampling plainly resolves. */
function residualPeaks(summit: Summit, parameters: Values, count: number): number[] {
  const byCount = knownPeaks.get(summit) ?? new Map<number, number[]>();
  const known = byCount.get(count);
  if (known) return known;
  const { model, series, context } = summit.problem.task;
  const { time, values, channels } = series;
  const residuals =
    channels.length === 1
      ? predictionsOf({ model, parameters, context }, series).residuals
      : channelOf(values, 0, channels.length);
  const plain = periodogramPeaks(time, residuals, { count });
  const highest = context.onGrid || count < 4 ? 0 : highestFrequency(time);
  const cycles = highest * (time[time.length - 1] - time[0]);
  const beyond =
    cycles > 0 && cycles < WIDE ? periodogramPeaks(time, residuals, { count: 2, highest: BEYOND * highest }) : [];
  const peaks = [...plain, ...beyond.filter((frequency) => frequency > highest)];
  knownPeaks.set(summit, byCount.set(count, peaks));
  return peaks;
}

/** The model with part `p` replaced, or left out. */
function replaced(model: Model, p: number, other?: Model): Model {
  return sum(...model.parts.flatMap(({ definition }, k) => (k === p ? (other ?? []) : modelOf([definition]))));
}

/** The values of one model's parts, but for `skipped` of them from `p` on, under another model's names. */
function carried(from: Model, values: Partial<Values>, to: Model, p: number, skipped: number): Values {
  const shift = to.parts.length - from.parts.length;
  const pairs = from.parts.flatMap((part, k) =>
    k >= p && k < p + skipped
      ? []
      : part.names.map((name, i) => [to.parts[k < p ? k : k + shift].names[i], name] as const),
  );
  const means = Object.keys(values).filter((name) => !from.parameterNames.includes(name));
  const known = [...pairs, ...means.map((name) => [name, name] as const)].filter(([, name]) =>
    Object.hasOwn(values, name),
  );
  return Object.fromEntries(known.map(([target, name]) => [target, values[name] as number]));
}

/** Starts from smaller models: those with the smaller fit's likelihood, and those that add something new. */
export function grownStarts(
  task: Task,
  base: Values,
  breadth: number,
  search: (task: Task, quick: boolean) => Summit,
): { equal: Values[]; grown: Values[] } {
  const { model, fixed, context } = task;
  const starts = { equal: [] as Values[], grown: [] as Values[] };
  const random = seededRandom(task.seed);
  const grows = model.parts.some(({ definition }) => definition.nested);
  const fitOf = (smaller: Model, p: number, quick = false): [Summit, Values] | undefined => {
    try {
      const kept = carried(model, fixed, smaller, p, 1);
      const summit = search({ ...task, model: smaller, fixed: kept, start: {}, restarts: undefined }, quick);
      const solution = summit.problem.solve(summit.peaks[0].values);
      return solution && [summit, solution.parameters];
    } catch (error) {
      // Equal times, say, may need the part that was left out.
      if (error instanceof KalmarError && error.code !== "aborted") return undefined;
      throw error;
    }
  };

  model.parts.forEach((part, p) => {
    if (part.names.every((name) => Object.hasOwn(fixed, name)) || task.supervisor.expired()) return;
    const scales = scaleNames(part.definition);
    const hasShape = part.names.some((name, i) => !Object.hasOwn(fixed, name) && !scales.includes(part.localNames[i]));
    for (const nested of (hasShape && part.definition.nested?.()) || []) {
      const smaller = replaced(model, p, nested.model);
      const [summit, parameters] = fitOf(smaller, p, nested.quick) ?? [];
      if (!summit || !parameters || nested.model.parts.length !== 1) continue;
      const peaks = once(() => residualPeaks(summit, parameters, breadth));
      const hints = withLazyFields({ context, random }, { peaks });
      const rest = { ...base, ...carried(smaller, parameters, model, p, 1) };
      nested.grow(localValues(smaller.parts[p], parameters), hints).forEach((local, k) => {
        starts[k === 0 ? "equal" : "grown"].push({ ...rest, ...renamed(part, local), ...fixed });
      });
      // The highest peak of the larger model often descends from one that came second in the smaller.
      const [top, ...others] = summit.peaks;
      const close = others.filter(
        ({ value, converged }) => converged && value < top.value - 0.02 && value > top.value - NEAR,
      );
      for (const { values } of summit.problem.scout && breadth >= 4 ? close.slice(0, RUNNERS_UP) : []) {
        const kept = { ...base, ...carried(smaller, values, model, p, 1) };
        const locals = nested.grow(localValues(smaller.parts[p], values), {
          context,
          random,
          peaks: hints.peaks.slice(0, 2),
        });
        starts.grown.push(...locals.map((local) => ({ ...kept, ...renamed(part, local), ...fixed })));
      }
    }
    // A sum with white noise contains the same sum without it.
    if (!grows || part.definition.name !== "noise" || part.names.length !== 1) return;
    const smaller = replaced(model, p);
    const parameters = fitOf(smaller, p)?.[1];
    if (!parameters) return;
    const rest = { ...base, ...carried(smaller, parameters, model, p, 0) };
    starts.equal.push({ ...rest, ...byName(part.names, () => 1e-12 * base[part.names[0]]) });
    starts.grown.push({ ...rest, ...byName(part.names, () => 0.1 * base[part.names[0]]) });
  });
  return starts;
}
