import { Counts } from "../../../shared/counts/counts.js";
import { serveTasks } from "../../../shared/worker-pool.js";
import type { AnswerSetup } from "../../reading/answers.js";
import { labelWork } from "./label-work.js";

serveTasks(({ model, counts, read, options }: AnswerSetup) =>
  labelWork({ ...model, counts: new Counts(counts) }, read, options),
);
