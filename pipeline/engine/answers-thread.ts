import { serveTasks } from "../../shared/worker-pool.js";
import { FEATURES, type FeaturesSetup } from "../reading/features.js";
import { chunkConverter, type ThreadSetup } from "../reading/serve-conversion.js";
import { ANSWERS, type AnswersSetup } from "./answers.js";

// It starts before the model is known, and with some it only reads. See `classifyInput`.
serveTasks(({ read, setup }: ThreadSetup<AnswersSetup | FeaturesSetup>) =>
  "counts" in setup
    ? chunkConverter(ANSWERS, { read, setup })
    : chunkConverter(FEATURES, { read, setup }),
);
