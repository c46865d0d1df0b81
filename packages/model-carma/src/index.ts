export { type CarmaName, carma, continuousArma } from "./carma.ts";
export { rationalVariance } from "./hurwitz.ts";
export { companionForm, descending, monic, type Rational, type RationalFamily } from "./rational.ts";
export { describeRoots, type Root, rationalDetails, rootWarnings } from "./roots.ts";
export { checkTimeUnit, scalesOf } from "./scales.ts";
