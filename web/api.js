import { askForToken, currentToken } from "./token.js";

const BATCH_RECORDS = 500;
/** Well within the server's limit on a body, at three bytes a character. */
const BATCH_CHARACTERS = 1_000_000;

/** Paths are relative, so the page also works behind a proxy's prefix. */
export async function request(path, { headers, ...options } = {}) {
  for (;;) {
    const token = currentToken();
    const authorization = token ? { authorization: `Bearer ${token}` } : {};
    const response = await fetch(path, { ...options, headers: { ...headers, ...authorization } })
      // Browsers give no cause.
      .catch(() => Promise.reject(new Error("The server does not answer; is it still running?")));
    if (response.ok) return response;
    const failure = await response.json().catch(() => ({}));
    if (response.status !== 401) {
      throw new Error(failure.error?.message ?? `The server answered ${response.status}.`);
    }
    await askForToken(token);
  }
}

export async function get(path) {
  return (await request(path)).json();
}

export async function post(path, value) {
  const headers = { "content-type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(value) })).json();
}

export async function readFile(file, columns) {
  const query = new URLSearchParams({ name: file.name, ...columns });
  const headers = { "content-type": "application/octet-stream" };
  return (await request(`v1/read?${query}`, { method: "POST", headers, body: file })).json();
}

/** Cuts records into lists that each fit in a request. */
export function* batches(records) {
  let batch = [];
  let characters = 0;
  for (const record of records) {
    const size = JSON.stringify(record).length;
    const isFull = batch.length === BATCH_RECORDS || characters + size > BATCH_CHARACTERS;
    if (isFull && batch.length > 0) {
      yield batch;
      batch = [];
      characters = 0;
    }
    batch.push(record);
    characters += size;
  }
  if (batch.length > 0) yield batch;
}
