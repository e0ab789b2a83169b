/** The index of the first of the ascending `values` that is not below `target`. Only the first `count` are searched. */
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
