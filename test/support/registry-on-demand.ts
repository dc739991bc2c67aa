import { startLocalRegistry } from "../../infra/local-registry.js";
import { onDemand } from "./on-demand.js";

export default onDemand("registryOnDemand", startLocalRegistry);
