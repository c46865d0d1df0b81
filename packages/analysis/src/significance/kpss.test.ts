import { expect, test } from "vitest";
import { column, expectNear } from "../fixtures/data.ts";
import { kpss } from "./kpss.ts";

const numbers = ({ statistic, lags, pValue }) => [statistic, lags, pValue];

test("the statistic and its p-value are those behind forecast::ndiffs", () => {
  // urca::ur.kpss(x, use.lag = trunc(3 * sqrt(length(x)) / 13)), interpolated in its cval
  expectNear(numbers(kpss(column("nile"))), [1.31522646318, 2, 0.01]);
  expectNear(numbers(kpss(column("lh"))), [0.367889110815, 1, 0.0909960729245]);
  // tseries::kpss.test(LakeHuron, lshort = FALSE)
  expectNear(numbers(kpss(column("huron", "level"), 11)), [0.512918191719, 11, 0.0387571640273]);
});

test("it ignores missing values and the unit, and finds a constant stationary", () => {
  expectNear([kpss([Number.NaN, ...column("lh").map((x) => x * 1e-200)]).statistic], [0.367889110815]);
  expect(kpss([0.1, 0.1, 0.1])).toEqual({ statistic: 0, lags: 0, pValue: 0.1 });
});
