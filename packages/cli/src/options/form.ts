import type { FilterForm } from "@kalmar/core";
import { valued, word } from "../flag.ts";

/** The flag that chooses how the filter computes. */
export const FORM_FLAG = valued(
  "FORM",
  "covariance (the default), information, square-root, square-root-information, condensed or condensed-information",
  word<FilterForm>(),
);
