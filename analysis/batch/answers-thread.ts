import { serveConversion } from "../../pipeline/reading/reader.js";
import { BATCH_ANSWERS } from "./answers.js";

serveConversion(BATCH_ANSWERS);
