/** The mean of the values at each phase of a cycle, counted from the first value; `NaN` for a phase with none. */
export function seasonalMeans(values: Float64Array, period: number): Float64Array {
  const totals = new Float64Array(period);
  const counts = new Float64Array(period);
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t])) continue;
    totals[t % period] += values[t];
    counts[t % period]++;
  }
  return totals.map((total, phase) => total / counts[phase]);
}
