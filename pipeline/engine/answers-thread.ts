import { serveConversion } from "../reading/reader.js";
import { ANSWERS } from "./answers.js";

serveConversion(ANSWERS);
