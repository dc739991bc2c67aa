import { expect, test } from "vitest";
import { Cholesky } from "../../shared/cholesky/cholesky.js";
import { seededRandom } from "../../shared/random.js";

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

test("factors of any size solve their own systems, also when they take turns", () => {
  const random = seededRandom(3);
  const systems = [1, 2, 3, 4, 5, 7, 130].map((size) => {
    const vector = () => Array.from({ length: size }, () => random() - 0.5);
    const roots = Array.from({ length: size }, vector);
    const rows = roots.map((a, i) => roots.map((b, j) => dot(a, b) + Number(i === j)));
    const lower = rows.flatMap((row, i) => row.map((value, j) => (j > i ? Number.NaN : value)));
    return { rows, x: vector(), factor: new Cholesky(Float64Array.from(lower)) };
  });
  for (const { rows, x, factor } of systems) {
    const solved = factor.solve(rows.map((row) => dot(row, x)));
    for (const [i, value] of x.entries()) expect(solved[i]).toBeCloseTo(value, 10);
  }
});
