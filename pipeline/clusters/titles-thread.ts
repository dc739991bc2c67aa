import { serveConversion } from "../reading/reader.js";
import { TITLES } from "./titles.js";

serveConversion(TITLES);
