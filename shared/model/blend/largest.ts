let scratch = new Float64Array(0);

/**
 * The `count` items with the largest values, in no order. Ties go to the smaller item, so the result
 * does not depend on the order in which the items come.
 */
export function largest(
  items: Int32Array,
  values: Float32Array | Float64Array,
  count: number,
): number[] {
  if (count >= items.length) return Array.from(items);
  if (count <= 0) return [];
  if (scratch.length < items.length) scratch = new Float64Array(2 * items.length);
  scratch.set(values.subarray(0, items.length));
  const least = select(scratch, items.length, count - 1);
  const above: number[] = [];
  const level: number[] = [];
  for (let i = 0; i < items.length; i++) {
    if (values[i]! > least) above.push(items[i]!);
    else if (values[i] === least) level.push(items[i]!);
  }
  return above.concat(level.sort((a, b) => a - b).slice(0, count - above.length));
}

/** The value that would be at `place` if they were sorted downward, by Hoare's method. */
function select(values: Float64Array, length: number, place: number): number {
  for (let low = 0, high = length - 1; low < high; ) {
    const pivot = values[(low + high) >> 1]!;
    let [left, right] = [low, high];
    while (left <= right) {
      while (values[left]! > pivot) left++;
      while (values[right]! < pivot) right--;
      if (left > right) break;
      const moved = values[left]!;
      values[left++] = values[right]!;
      values[right--] = moved;
    }
    if (place <= right) high = right;
    else if (place >= left) low = left;
    else break;
  }
  return values[place]!;
}
