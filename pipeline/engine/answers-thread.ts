import { FEATURES, type FeaturesSetup } from "../reading/features.js";
import { serveConversion } from "../reading/serve-conversion.js";
import { ANSWERS, type AnswersSetup } from "./answers.js";

// It starts before the model is known, and with some it only reads. See `classifyInput`.
serveConversion<AnswersSetup | FeaturesSetup>((setup) => ("counts" in setup ? ANSWERS : FEATURES));
