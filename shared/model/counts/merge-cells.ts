import { Row } from "./row.js";

interface RowSource {
  read(key: number, row: Row): boolean;
}

let row = new Row(0);
/** By label. All are 0 between two calls. */
let amounts = new Int32Array(0);

/**
 * A key's row with cells added to it, in time that follows their lengths and not their product.
 * The cells are as `TablePart.addCells` takes them. The row holds until the next call.
 */
export function mergeCells(part: RowSource, cells: Int32Array, labelCount: number): Row {
  if (amounts.length < labelCount) {
    row = new Row(2 * labelCount);
    amounts = new Int32Array(2 * labelCount);
  }
  const { labels, counts } = row;
  const held = part.read(cells[0]!, row) ? row.length : 0;
  for (let at = 0; at < cells.length; at += 3) amounts[cells[at + 1]!]! += cells[at + 2]!;

  row.length = 0;
  function keep(label: number, before: number): void {
    const count = before + amounts[label]!;
    amounts[label] = 0;
    if (count === 0) return;
    labels[row.length] = label;
    counts[row.length++] = count;
  }
  for (let cell = 0; cell < held; cell++) keep(labels[cell]!, counts[cell]!);
  for (let at = 0; at < cells.length; at += 3) keep(cells[at + 1]!, 0);
  return row;
}
