import { expect, onTestFinished, test, vi } from "vitest";
import { FitSchedule } from "../../../services/trainer/kafka/fit-schedule.js";

test("papers that come after a long rest are fitted once they stop, or have flowed for long", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const fits = new FitSchedule(2000);
  const fit = () => fits.timed(async () => vi.advanceTimersByTime(1000));
  function secondsUntilDue(flowing: number): number {
    for (let second = 0; ; second++) {
      if (second < flowing) fits.noteChange();
      if (fits.isDue()) return second;
      vi.advanceTimersByTime(1000);
    }
  }
  expect(secondsUntilDue(1)).toBe(0);
  for (const [flowing, due] of [
    [1, 4],
    [100, 20],
  ]) {
    await fit();
    vi.advanceTimersByTime(3_600_000);
    expect(secondsUntilDue(flowing)).toBe(due);
  }
});
