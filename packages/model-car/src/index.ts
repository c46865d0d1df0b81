export { type CarName, car } from "./car.ts";
export { type Coefficients, type CoefficientsInput, convertCoefficients } from "./conversions.ts";
export { type CzarFamily, type CzarName, type CzarOptions, czar } from "./czar.ts";
export { type OrderStatistics, orderStatistics } from "./order-statistics.ts";
