/** Where, between `low` and `high`, a falling function comes down to `target`. */
export function fallsTo(target: number, falling: (x: number) => number, low: number, high: number): number {
  let [above, below] = [low, high];
  for (let step = 0; step < 50; step++) {
    const middle = (above + below) / 2;
    if (falling(middle) > target) above = middle;
    else below = middle;
  }
  return below;
}
