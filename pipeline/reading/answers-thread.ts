import type { Chunk } from "../../services/ingest/input/chunks.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { serveTasks } from "../../shared/worker-pool.js";
import { type AnswerSetup, answerWork } from "./answers.js";
import { packAnswers } from "./packing.js";

serveTasks(({ model, counts, read, options }: AnswerSetup) => {
  const work = answerWork({ ...model, counts: new Counts(counts) }, read, options);
  return (chunk: Chunk) => {
    const batch = work(chunk);
    return { ...batch, items: packAnswers(batch.items) };
  };
});
