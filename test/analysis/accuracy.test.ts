import { expect, it } from "vitest";
import { succeed } from "../support/cli.js";
import { dataFile, describeWithData } from "../support/data.js";

async function resultsOn(train: string, test: string, ...flags: string[]) {
  const files = [dataFile(train), "--test", dataFile(test)];
  return JSON.parse(await succeed(["evaluate", ...files, "--json", "--jobs", "1", ...flags]))
    .results;
}

const arxiv = (...flags) => resultsOn("arxiv/train.jsonl.gz", "arxiv/test.jsonl.gz", ...flags);

describeWithData("on real corpora", { timeout: 600_000 }, () => {
  it("logistic and svm come within 0.005 of scikit-learn on arxiv, with honest confidences", async () => {
    const [logistic, svm] = await arxiv("--method", "logistic,svm");
    expect(Math.abs(logistic.accuracy - 0.9)).toBeLessThan(0.005);
    expect(Math.abs(svm.accuracy - 0.904)).toBeLessThan(0.005);
    expect(svm.ece).toBeLessThan(0.03);
  });

  it("svm stays calibrated on a small corpus, whatever its cost", async () => {
    for (const cost of ["0.1", "10"]) {
      const flags = ["--label-column", "Conference", "--method", "svm", "--cost", cost];
      const [{ ece }] = await resultsOn("conferences/train.csv", "conferences/test.csv", ...flags);
      expect(ece).toBeLessThan(0.07);
    }
  });

  it("blend reaches 0.855 on arxiv at 4,181 dimensions", async () => {
    const [{ accuracy }] = await arxiv("--method", "blend", "--project", "4181");
    expect(accuracy).toBeGreaterThanOrEqual(0.855);
  });
});
