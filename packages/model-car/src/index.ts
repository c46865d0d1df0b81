export { type CarName, car } from "./car.ts";
export { type CzarName, type CzarOptions, czar } from "./czar.ts";
