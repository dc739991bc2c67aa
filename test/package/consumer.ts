// A user's program. The package test compiles it against the installed package, and runs it.
import type { LabelEvent, Paper, Sorter, Stream } from "papersort";
import * as papersort from "papersort";

const papers: Paper[] = [
  { id: "1", title: "Quark masses", labels: ["Physics"] },
  { id: "2", title: "Gene expression", labels: ["Biology"] },
];

const sorter: Sorter = await papersort.open({ state: "library-state" });
const { learned } = await sorter.learn(papers);
const event: LabelEvent = await sorter.classify({ title: "Quark decay" }, { method: "bayes" });
await sorter.close();
console.log(JSON.stringify({ exports: Object.keys(papersort), learned, label: event.label }));

export async function compiledOnly(): Promise<void> {
  const stream: Stream = await papersort.connect({ brokers: ["localhost:9092"] });
  await stream.publish(papers);
  for await (const each of stream.labels({ group: "indexer" })) {
    if (each.type === "label") console.log(each.confidence.toFixed(2));
  }
  // @ts-expect-error A misspelt option.
  await papersort.open({ stat: "folder" });
  // @ts-expect-error There is no such scorer.
  await sorter.classify({ title: "Quark decay" }, { method: "nonsense" });
  // @ts-expect-error The inside of the package is private.
  await import("papersort/dist/shared/errors.js");
}
