/** A column's name as lower-case words: "Flux_Err (mJy)" and "fluxErr" both have the word "err". */
function wordsOf(name: string): string[] {
  return name
    .slice(0, 200)
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}]+/u);
}

const DATE_WORD = /^(date|datetime|timestamp|datum|fecha|ds|month|monat|mois|quarter|period|yyyymm|yyyymmdd)$/;
const TIME_WORD = /^(t|times?|zeit|temps|years?|yr|jahr|weeks?|days?|hours?|seconds?|ms|step|epoch|[mhb]?jd|index)$/;
const ERROR_WORD =
  /^(errors?|errs?|sigma|sig|σ|sd|se|std|stdev|stddev|stderr|unc|uncertainty|fehler|d(y|mag|flux)|(y|mag|flux|rv)err(or)?)$/;

/** Whether a name says that its column holds dates. */
export function namesDate(name: string): boolean {
  return wordsOf(name).some((word) => DATE_WORD.test(word));
}

/** Whether a name, less any unit in brackets, says that its column is the time: "Time (s)", but not "sales per day". */
export function namesTime(name: string): boolean {
  const words = wordsOf(name.replace(/[([].*/, "")).filter((word) => word !== "");
  if (words.length === 2 && /^(time|date)$/.test(words[0])) return true;
  return words.length === 1 && (DATE_WORD.test(words[0]) || TIME_WORD.test(words[0]));
}

/** Whether a name says that its column holds standard deviations of measurement. */
export function namesError(name: string): boolean {
  return /^e_|^standard.deviation/i.test(name) || wordsOf(name).some((word) => ERROR_WORD.test(word));
}

/** Whether a name is the one that R or pandas gives to the column of row labels. */
export function namesRowLabels(name: string): boolean {
  return /^(|#|unnamed: ?0(\.\d)?|\.\.\.1|row\.?names|index)$/i.test(name);
}

/** Whether a name is one that people give to a count of the rows. */
export function namesCounter(name: string): boolean {
  return /^(X|id|no\.?|nr\.?|row|obs)$/i.test(name) && name !== "x";
}

/** Whether a name says that its column holds the values. */
export function namesValue(name: string): boolean {
  return /^(y|values?)$/i.test(name);
}

/** Whether a cell under a header is a unit, or a ruled line, and so no name. */
export function isUnit(text: string): boolean {
  return /^([([].*[)\]]|[-=:+ ]+|units?|%|°.?|[ymd]{2,4}([-/.][ymd]{2,4})+|pp[mb]|[kmµ]?[gmsvw](\/\w+)?|usd|eur)$/i.test(
    text,
  );
}
