import { FILTER_FORMS } from "@kalmar/core";
import { createFilter, filter, fit, forecast, logLikelihood, smooth, update } from "@kalmar/library";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { expectClose } from "./close.ts";
import { MODELS, randomCase } from "./models.ts";
import { condition, denseLaw } from "./oracle.ts";

const channelsOf = (result) => Object.values(result.channels ?? { only: result });
const block = (matrix, n, i, j = i) => matrix.subMatrix(i * n, i * n + n - 1, j * n, j * n + n - 1).to2DArray();
const stretch = (column, n, i) => column.to1DArray().slice(i * n, i * n + n);
const through = (map, { mean, covariance }) => ({
  mean: map.mmul(mean),
  covariance: map.mmul(covariance).mmul(map.transpose()),
});

describe.each(MODELS)("$title", (entry) => {
  const p = entry.channels;
  let made = null;
  const cases = () => {
    made ??= [0, 1, 2, 3].map((seed) => {
      const drawn = randomCase(entry, seed + 4 * MODELS.indexOf(entry));
      const law = denseLaw(drawn.model, drawn.parameters, drawn.rows, drawn.context);
      const specified = { model: drawn.model, parameters: drawn.parameters, series: drawn.data };
      return { ...drawn, law, specified, all: condition(law), last: drawn.rows.time.length - 1 };
    });
    return made;
  };

  test("the likelihood is the dense one", () => {
    for (const { model, parameters, data, all } of cases()) {
      expectClose(logLikelihood(model, parameters, data), all.logLikelihood, 1e-10);
    }
  });

  test.each(FILTER_FORMS)("the %s filter is the dense one, or names what it lacks", (form) => {
    for (const { specified, all, law, last } of cases()) {
      let found = null;
      try {
        found = filter(specified, { form });
      } catch (error) {
        expect(`${form}: ${error.message}`).toMatch(
          /information: An information form needs the inverse|^condensed.*constant matrices/,
        );
        continue;
      }
      expect(found.observations).toBe(all.observations);
      expectClose(found.logLikelihood, all.logLikelihood, 1e-9);
      expectClose(found.state.at(-1), stretch(all.mean, law.n, last));
      expectClose(found.covariance.at(-1), block(all.covariance, law.n, last));
    }
  });

  test.each(["covariance", "square-root"])("the %s smoother is the dense one", (form) => {
    for (const { specified, all, law, rows, last } of cases()) {
      const found = smooth(specified, { form, disturbances: true, at: rows.time, inputs: rows.inputs });
      const each = (make, count = last + 1) => Array.from({ length: count }, (_, k) => make(k));
      expectClose(
        found.state,
        each((k) => stretch(all.mean, law.n, k)),
      );
      expectClose(
        found.covariance,
        each((k) => block(all.covariance, law.n, k)),
      );
      expectClose(
        found.lagCovariance,
        each((k) => block(all.covariance, law.n, k + 1, k), last),
      );
      const shocks = through(law.carry, all);
      expectClose(
        found.stateDisturbance.mean,
        each((k) => stretch(Matrix.sub(shocks.mean, law.pushes), law.n, k + 1), last),
      );
      expectClose(
        found.stateDisturbance.covariance,
        each((k) => block(shocks.covariance, law.n, k + 1), last),
      );

      const signal = through(law.observation, all);
      channelsOf(found).forEach(({ mean, sd, components, observationDisturbance }, c) => {
        expectClose(
          mean,
          each((k) => signal.mean.get(k * p + c, 0) + law.offsets[k * p + c]),
        );
        expectClose(
          sd.map((x) => x * x),
          each((k) => signal.covariance.get(k * p + c, k * p + c)),
        );
        const seen = each((k) => k).filter((k) => !Number.isNaN(rows.values[k][c]));
        expectClose(
          seen.map((k) => observationDisturbance.mean[k] + mean[k]),
          seen.map((k) => rows.values[k][c]),
        );
        for (const { space, from, size } of law.parts) {
          const own = law.observation.clone();
          for (let j = 0; j < own.columns; j++) if (j % law.n < from || j % law.n >= from + size) own.mulColumn(j, 0);
          const part = through(own.subMatrixRow(each((k) => k * p + c)), all);
          expectClose(components[space.component].mean, part.mean.to1DArray());
          expectClose(
            components[space.component].sd.map((x) => x * x),
            part.covariance.diag(),
          );
        }
      });
    }
  });

  test("forecasts are the dense ones, and updating or streaming equals filtering at once", () => {
    for (const { model, parameters, context, kept, slice, law, all, last } of cases()) {
      const [early, late] = [slice(kept.slice(0, -3)), slice(kept.slice(-3))];
      const ahead = through(law.observation, condition(law, (last - 2) * p));
      const found = forecast({ model, parameters, context, series: early }, { at: late.time, inputs: late.inputs });
      channelsOf(found).forEach(({ mean, sd }, c) => {
        const places = [last - 2, last - 1, last].map((k) => k * p + c);
        const bars = late.errors?.map((row) => [row].flat()[c] ** 2) ?? [0, 0, 0];
        expectClose(
          mean,
          places.map((i) => ahead.mean.get(i, 0) + law.offsets[i]),
        );
        expectClose(
          sd.map((x) => x * x),
          places.map((i, k) => ahead.covariance.get(i, i) + law.noise.get(i, i) - bars[k]),
        );
      });

      const stream = createFilter({ model, parameters, context, series: early });
      late.time.forEach((time, k) => {
        stream.push(time, late.values[k], late.errors?.[k], { x: late.inputs.x[k], w: late.inputs.w[k] });
      });
      expectClose(stream.state, stretch(all.mean, law.n, last));
      expectClose(stream.covariance, block(all.covariance, law.n, last));
      expectClose(stream.logLikelihood, all.logLikelihood - condition(law, (last - 2) * p).logLikelihood);

      // A diffuse slope is measured per mean gap, which the first rows alone would make another.
      if (model.formula.includes("smoothTrend")) continue;
      const updated = update(fit(model, early, { fixed: parameters }), late);
      expect(updated.observations).toBe(all.observations);
      expectClose(updated.logLikelihood, all.logLikelihood, 1e-10);
      expectClose(updated.state.mean, stretch(all.mean, law.n, last));
    }
  });
});
