import { expect, onTestFinished, test } from "vitest";
import { WorkerPool } from "../../shared/worker-pool.js";

function startPool(setup?: string) {
  const pool = new WorkerPool("test/support/mortal-thread.js", 1, setup);
  onTestFinished(() => pool.close());
  return pool;
}

test("a thread that exits fails its task, those behind it and all later ones", async () => {
  const pool = startPool();
  const [before, during, behind] = ["answer", "exit", "answer"].map((task) => pool.run(task));
  expect(await before).toBe(42);
  await expect(during).rejects.toMatchObject({ code: "unavailable" });
  await expect(behind).rejects.toThrow("thread ended");
  await expect(pool.run("answer")).rejects.toThrow("thread ended");
});

test("a thread that cannot start gives its own error", async () => {
  await expect(startPool("broken").run("answer")).rejects.toThrow("It cannot start.");
});

test("closing fails the tasks that still wait", async () => {
  const pool = startPool();
  const waiting = pool.run("hang");
  await pool.close();
  await expect(waiting).rejects.toThrow("thread ended");
});

test("an expected error crosses with its fields, and the thread goes on", async () => {
  const pool = startPool();
  const fields = { code: "input", path: "a.csv", line: 3, options: ["lang"] };
  await expect(pool.run("refuse")).rejects.toMatchObject(fields);
  expect(await pool.run("answer")).toBe(42);
});
