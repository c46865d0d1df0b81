export { type ArimaOptions, ar, arima, arma } from "./arima.ts";
export { arimaTerm } from "./fitted.ts";
export type { Lags } from "./orders.ts";
export type { LagRoot, LagRoots } from "./roots.ts";
export { type TransferOptions, transfer } from "./transfer.ts";
