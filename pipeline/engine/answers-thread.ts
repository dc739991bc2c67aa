import { serveConversion } from "../reading/serve-conversion.js";
import { ANSWERS } from "./answers.js";

serveConversion(ANSWERS);
