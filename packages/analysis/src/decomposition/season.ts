import { type Series, sampling } from "@kalmar/core";

/** The cycles that people live by, in each unit of a calendar, the strongest first. */
const CYCLES = { years: [], quarters: [4], months: [12], days: [1, 7, 1 / 24, 1 / 1440] } as const;
/** A day of five-minute steps. */
const LONGEST = 288;

/**
 * The number of grid steps in the season that a series' times suggest, or 1 for none: 12 for months, 4 for quarters,
 * 52 for weeks, 7 for days, a day for steps of five minutes to twelve hours, and else an hour or a minute. Numeric
 * times have a season only when they read as years, such as 1949, 1949.083, ….
 */
export function seasonOf(series: Pick<Series, "time" | "calendar">): number {
  const { grid } = sampling(series);
  if (!grid || grid.points < 2) return 1;
  const stepsIn = (cycle: number): number => {
    const steps = Math.round(cycle / grid.step);
    return Math.abs(cycle / grid.step - steps) < 0.005 * steps ? steps : 1;
  };
  const { time, calendar } = series;
  if (!calendar) {
    const years = time[0] >= 1000 && time[time.length - 1] <= 2500;
    return years && [2, 4, 6, 12, 24, 26, 52].includes(stepsIn(1)) ? stepsIn(1) : 1;
  }
  // To steps of a week or more, a year is 52 weeks.
  const weekly = calendar.unit === "days" && grid.step > 6;
  const cycles: readonly number[] = weekly ? [364] : CYCLES[calendar.unit];
  return cycles.map(stepsIn).find((steps) => steps > 1 && steps <= LONGEST) ?? 1;
}
