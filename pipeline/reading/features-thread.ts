import { FEATURES } from "./features.js";
import { serveConversion } from "./serve-conversion.js";

serveConversion(() => FEATURES);
