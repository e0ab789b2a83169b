/** Binary search: returns the index of the first value that is not below `target`, among the first `count` values. */
export function lowerBound(values: ArrayLike<number>, target: number, count: number = values.length): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}
