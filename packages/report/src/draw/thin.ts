/**
 * The rows worth drawing on an axis that is `buckets` pixels long: the first and the last, and in each pixel those at
 * which a column is least and greatest. A line through them covers the same pixels as a line through all the rows.
 * A pixel in which a column is missing throughout keeps one row, so that a gap stays a gap.
 *
 * @param position Rising.
 */
export function thin(position: ArrayLike<number>, columns: readonly ArrayLike<number>[], buckets: number): number[] {
  const count = position.length;
  if (count <= 2 * buckets) return Array.from({ length: count }, (_, row) => row);
  const perUnit = buckets / (position[count - 1] - position[0]) || 0;
  const bucketOf = (row: number): number => Math.floor((position[row] - position[0]) * perUnit) || 0;
  const kept = new Set([0, count - 1]);
  for (let from = 0, to = 1; from < count; from = to++) {
    const bucket = bucketOf(from);
    while (to < count && bucketOf(to) === bucket) to++;
    for (const column of columns) {
      let [least, greatest] = [from, from];
      for (let row = from + 1; row < to; row++) {
        if (column[row] < column[least] || Number.isNaN(column[least])) least = row;
        if (column[row] > column[greatest] || Number.isNaN(column[greatest])) greatest = row;
      }
      kept.add(least).add(greatest);
    }
  }
  return [...kept].sort((a, b) => a - b);
}

/** The least and greatest of the finite numbers above `floor` in some columns. */
export function extent(columns: readonly ArrayLike<number>[], floor = -Infinity): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const column of columns) {
    for (let row = 0; row < column.length; row++) {
      const value = column[row];
      if (!(value > floor && value < Infinity)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}
