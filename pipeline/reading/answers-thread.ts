import { Counts } from "../../shared/counts/counts.js";
import { serveTasks } from "../../shared/worker-pool.js";
import { type AnswerSetup, answerWork } from "./answers.js";

serveTasks(({ model, counts, read, options }: AnswerSetup) =>
  answerWork({ ...model, counts: new Counts(counts) }, read, options),
);
