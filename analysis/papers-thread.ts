import { serveConversion } from "../pipeline/reading/serve-conversion.js";
import { PAPERS } from "./papers.js";

serveConversion(() => PAPERS);
