import { FEATURES } from "./features.js";
import { serveConversion } from "./reader.js";

serveConversion(FEATURES);
