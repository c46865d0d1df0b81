import { CondensedForm } from "./condensed.ts";
import { InformationForm } from "./information.ts";
import { type FormMaker, lawOf, plainForms } from "./pass.ts";
import { informationRoot, SquareRootInformationForm } from "./square-root-information.ts";

/** Makes any of the forms. */
export const everyForm: FormMaker = (form, system, start, diffuse) => {
  if (form === "covariance" || form === "square-root") return plainForms(form, system, start, diffuse);
  const law = lawOf(start, system.size);
  if (form === "information") return new InformationForm(system, law, diffuse);
  if (form !== "square-root-information")
    return new CondensedForm(system, law, diffuse, form === "condensed-information");
  return new SquareRootInformationForm(system, law.mean, informationRoot(law.covariance, diffuse), diffuse);
};
