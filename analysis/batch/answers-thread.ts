import { serveConversion } from "../../pipeline/reading/serve-conversion.js";
import { BATCH_ANSWERS } from "./answers.js";

serveConversion(() => BATCH_ANSWERS);
