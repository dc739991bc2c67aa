import { post } from "../server/api.js";
import { refreshStatus, status } from "../server/status.js";
import { askIn, byId, setText } from "./dom.js";

/** Before a lesson that would replace the starter, asks what to do. False if the user backs out. */
export async function mayTeach(): Promise<boolean> {
  if (status?.answering.source === "starter") await refreshStatus();
  if (status?.answering.source !== "starter") return true;
  const { name = "" } = status.answering;
  setText("starter-name", name);
  byId("starter-keep").hidden = status.mode === "kafka";
  byId("starter-kafka").hidden = status.mode !== "kafka";
  const answer = await askIn("starter-dialog");
  if (answer === "keep") await post("v1/model/start", { from: name });
  return answer !== "";
}
