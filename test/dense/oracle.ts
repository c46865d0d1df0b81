// The joint Gaussian law of every state and value, by dense algebra that shares nothing with the filters.
import { CholeskyDecomposition, inverse, Matrix, solve } from "ml-matrix";

const eye = (n) => Matrix.eye(n);
const zeros = (rows, columns) => Matrix.zeros(rows, columns);
const at = (matrix, step) => new Matrix(typeof matrix === "function" ? matrix(step) : matrix);

function exponential(a) {
  const halvings = Math.max(0, Math.ceil(Math.log2(a.norm() + 1e-300)) + 2);
  const small = Matrix.div(a, 2 ** halvings);
  let [total, term] = [eye(a.rows), eye(a.rows)];
  for (let k = 1; k < 20; k++) {
    term = term.mmul(small).div(k);
    total.add(term);
  }
  for (let k = 0; k < halvings; k++) total = total.mmul(total);
  return total;
}

/** Φ, Q and ∫Φ, from the exponentials of the equations that they satisfy. */
function discretise(drift, diffusion, gap) {
  const n = drift.rows;
  const operator = drift.kroneckerProduct(eye(n)).add(eye(n).kroneckerProduct(drift));
  const forced = zeros(n * n + 1, n * n + 1).setSubMatrix(operator, 0, 0);
  forced.setColumn(n * n, [...diffusion.to1DArray(), 0]);
  const noise = Matrix.from1DArray(
    n,
    n,
    exponential(forced.mul(gap))
      .getColumn(n * n)
      .slice(0, -1),
  );
  const both = exponential(
    zeros(2 * n, 2 * n)
      .setSubMatrix(drift, 0, 0)
      .setSubMatrix(eye(n), 0, n)
      .mul(gap),
  );
  return [both.subMatrix(0, n - 1, 0, n - 1), noise, both.subMatrix(0, n - 1, n, 2 * n - 1)];
}

function stationary(space, step) {
  const [a, q] = [at(space.drift ?? space.transition, step), at(space.diffusion ?? space.stateNoise, step)];
  const n = a.rows;
  const operator = space.drift
    ? a.kroneckerProduct(eye(n)).add(eye(n).kroneckerProduct(a)).neg()
    : eye(n * n).sub(a.kroneckerProduct(a));
  return Matrix.from1DArray(n, n, solve(operator, Matrix.columnVector(q.to1DArray())).to1DArray());
}

/** A part with its differencing written out as states. */
function undifferenced(space) {
  if (!space.differencing) return space;
  const [n, d] = [space.transition.length, space.differencing.length - 1];
  const grown = (a) => zeros(n + d, n + d).setSubMatrix(a, 0, 0);
  const observation = [[...space.observation[0], ...space.differencing.slice(1).map((x) => -x)]];
  const transition = grown(space.transition).setRow(n, observation[0]);
  for (let i = 1; i < d; i++) transition.set(n + i, n + i - 1, 1);
  const initial = { covariance: grown(stationary(space)), diffuse: Array.from({ length: d }, (_, i) => n + i) };
  return { transition, stateNoise: grown(space.stateNoise), observation, initial };
}

/** Each part's matrices, and the sum of the fixed effects in each row. */
function takeApart(model, parameters, rows, context) {
  const effect = rows.time.map(() => 0);
  const spaces = model.parts.flatMap(({ definition, names, localNames, component }) => {
    const local = Object.fromEntries(localNames.map((name, i) => [name, parameters[names[i]]]));
    const inputs = Object.fromEntries(Object.entries(rows.inputs).map(([name, x]) => [name, Float64Array.from(x)]));
    const made = definition.effects?.columns(local, { time: Float64Array.from(rows.time), inputs }, context);
    made?.columns.forEach((column, j) => {
      for (let k = 0; k < effect.length; k++) effect[k] += local[definition.effects.names[j]] * column[k];
    });
    return definition.stateSpace ? [{ component, ...undifferenced(definition.stateSpace(local, context)) }] : [];
  });
  return { effect, spaces };
}

/**
 * The law of X, all the states stacked, and of the values. `rows` has a row for every step of the model, with values as
 * [row][channel]. X = mean + B δ + noise of covariance C, where δ is flat.
 */
export function denseLaw(model, parameters, rows, context) {
  const { time, values, errors, inputs } = rows;
  const { effect, spaces } = takeApart(model, parameters, rows, context);
  const [count, p] = [time.length, values[0].length];
  const step = (k, side) => ({
    index: k,
    time: time[k],
    dt: Math.abs(time[k + side] - time[k]) || 0,
    input: (name) => inputs[name][k],
  });
  let n = 0;
  const parts = spaces
    .filter((space) => space.observation)
    .map((space) => {
      const size = at(space.observation, step(0, -1)).columns;
      n += size;
      return { space, size, from: n - size };
    });

  const [mean, shocks, carry] = [zeros(n * count, 1), zeros(n * count, n * count), eye(n * count)];
  const [observation, noise] = [zeros(p * count, n * count), zeros(p * count, p * count)];
  const diffuse = [];
  for (const { space, size, from } of parts) {
    const { initial = "stationary" } = space;
    if (initial === "stationary") shocks.setSubMatrix(stationary(space, step(0, 1)), from, from);
    if (initial.covariance) shocks.setSubMatrix(initial.covariance, from, from);
    if (initial.mean) mean.setSubMatrix(Matrix.columnVector(initial.mean), from, 0);
    for (let i = 0; i < size; i++) if (initial === "diffuse" || initial.diffuse?.includes(i)) diffuse.push(from + i);
    for (let k = 0; k < count; k++) {
      observation.setSubMatrix(at(space.observation, step(k, -1)), k * p, k * n + from);
      if (k + 1 === count) break;
      const now = step(k, 1);
      const [phi, q, gain] = space.drift
        ? discretise(at(space.drift, now), at(space.diffusion, now), now.dt)
        : [at(space.transition, now), at(space.stateNoise, now), eye(size)];
      const next = (k + 1) * n + from;
      carry.setSubMatrix(phi.neg(), next, k * n + from);
      shocks.setSubMatrix(q, next, next);
      if (!space.control) continue;
      mean.setSubMatrix(
        gain.mmul(at(space.control.matrix, now)).mmul(Matrix.columnVector(space.control.inputs.map(now.input))),
        next,
        0,
      );
    }
  }
  for (let k = 0; k < count; k++) {
    const here = Matrix.diag(values[k].map((_, c) => (errors?.[k][c] ?? 0) ** 2));
    for (const space of spaces) if (space.observationNoise) here.add(at(space.observationNoise, step(k, -1)));
    noise.setSubMatrix(here, k * p, k * p);
  }
  const spread = inverse(carry);
  const offsets = values.flatMap((row, k) =>
    row.map((_, c) => effect[k] + (parameters[c ? `mean_${c + 1}` : "mean"] ?? 0)),
  );
  return {
    n,
    parts,
    carry,
    observation,
    noise,
    offsets,
    values: values.flat(),
    mean: spread.mmul(mean),
    pushes: mean,
    covariance: spread.mmul(shocks).mmul(spread.transpose()),
    flat: diffuse.length > 0 ? spread.subMatrixColumn(diffuse) : undefined,
  };
}

const logDeterminant = (a) =>
  new CholeskyDecomposition(a).lowerTriangularMatrix.diag().reduce((s, x) => s + 2 * Math.log(x), 0);
const symmetric = (a) => Matrix.add(a, a.transpose()).div(2);

/** The likelihood of the first `upTo` values, and the law of X given them, by generalised least squares. */
export function condition(law, upTo = law.values.length) {
  const seen = law.values.flatMap((y, i) => (i < upTo && !Number.isNaN(y) ? [i] : []));
  const z = law.observation.subMatrixRow(seen);
  const cross = law.covariance.mmul(z.transpose());
  const variance = symmetric(z.mmul(cross).add(law.noise.selection(seen, seen)));
  const precision = inverse(variance);
  const gain = cross.mmul(precision);
  const rest = Matrix.columnVector(seen.map((i) => law.values[i] - law.offsets[i])).sub(z.mmul(law.mean));
  const mean = law.mean.clone();
  const covariance = Matrix.sub(law.covariance, gain.mmul(cross.transpose()));
  let determinant = logDeterminant(variance);
  if (law.flat) {
    const design = z.mmul(law.flat);
    const information = symmetric(design.transpose().mmul(precision).mmul(design));
    const delta = solve(information, design.transpose().mmul(precision).mmul(rest));
    const lever = Matrix.sub(law.flat, gain.mmul(design));
    rest.sub(design.mmul(delta));
    mean.add(law.flat.mmul(delta));
    covariance.add(lever.mmul(inverse(information)).mmul(lever.transpose()));
    determinant += logDeterminant(information);
  }
  const observations = seen.length - (law.flat?.columns ?? 0);
  const misfit = rest.transpose().mmul(precision).mmul(rest).get(0, 0);
  const logLikelihood = -0.5 * (observations * Math.log(2 * Math.PI) + determinant + misfit);
  return { logLikelihood, observations, mean: mean.add(gain.mmul(rest)), covariance };
}
