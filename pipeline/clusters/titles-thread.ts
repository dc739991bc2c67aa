import { serveConversion } from "../reading/serve-conversion.js";
import { TITLES } from "./titles.js";

serveConversion(() => TITLES);
