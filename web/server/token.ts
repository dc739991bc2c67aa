import { byId, onSubmit, setText } from "../parts/dom.js";

const KEY = "papersort-token";
const dialog = byId<HTMLDialogElement>("token-dialog");
const form = byId<HTMLFormElement>("token-form");

let token = stored((storage) => storage.getItem(KEY));
let asking: PromiseWithResolvers<void> | undefined;

/** A browser may be set to refuse storage. The token then lasts until the page is left. */
function stored<Result>(use: (storage: Storage) => Result): Result | null {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

export const currentToken = () => token;

/** Resolves once there is another token to try than the `refused` one. */
export async function askForToken(refused: string | null): Promise<void> {
  if (token !== refused) return;
  if (!asking) {
    const hint = "It is the value of PAPERSORT_TOKEN, and is kept until this tab closes.";
    setText("token-note", refused ? "That token is wrong. Try again." : hint);
    asking = Promise.withResolvers();
    dialog.showModal();
  }
  await asking.promise;
}

onSubmit(form, ({ token: typed = "" }) => {
  token = typed;
  stored((storage) => storage.setItem(KEY, typed));
  form.reset();
  asking?.resolve();
  asking = undefined;
  dialog.close();
});

// Nothing on the page works without it, so Escape does not dismiss the question.
dialog.addEventListener("close", () => asking && !dialog.open && dialog.showModal());
