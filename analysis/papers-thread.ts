import { serveConversion } from "../pipeline/reading/reader.js";
import { PAPERS } from "./papers.js";

serveConversion(PAPERS);
