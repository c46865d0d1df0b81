import type { Departure } from "../filter/course.ts";
import type { FilterForm } from "../filter/form.ts";
import { covarianceSmoother } from "./covariance.ts";
import { squareRootSmoother } from "./square-root.ts";
import type { Smoothing, Wanted } from "./targets.ts";

/** Smooths a course in one of the smoother's two forms. */
export function smoothCourse(departure: Departure, form: FilterForm, wanted: Wanted): Smoothing {
  return (form === "covariance" ? covarianceSmoother : squareRootSmoother)(departure, wanted);
}
