export { type ArimaOptions, ar, arima, arma } from "./arima.ts";
export type { Lags } from "./orders.ts";
export { type TransferOptions, transfer } from "./transfer.ts";
