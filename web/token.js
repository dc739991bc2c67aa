import { byId, onSubmit, setText } from "./dom.js";

const KEY = "papersort-token";
const dialog = byId("token-dialog");

let token = stored((storage) => storage.getItem(KEY));
let asking;

/** A browser may be set to refuse storage. The token then lasts until the page is left. */
function stored(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

export const currentToken = () => token;

/** Resolves once there is another token to try than the `refused` one. */
export async function askForToken(refused) {
  if (token !== refused) return;
  if (!asking) {
    const hint = "It is the value of PAPERSORT_TOKEN, and is kept until this tab closes.";
    setText("token-note", refused ? "That token is wrong. Try again." : hint);
    asking = {};
    asking.answered = new Promise((resolve) => {
      asking.resolve = resolve;
    });
    dialog.showModal();
  }
  await asking.answered;
}

onSubmit(byId("token-form"), (fields) => {
  token = fields.token;
  stored((storage) => storage.setItem(KEY, token));
  byId("token-form").reset();
  asking.resolve();
  asking = undefined;
  dialog.close();
});

// Nothing on the page works without it, so Escape does not dismiss the question.
dialog.addEventListener("close", () => asking && !dialog.open && dialog.showModal());
