import { askForToken, currentToken } from "./token.js";

type Query = Record<string, string | number | boolean | undefined>;

interface Options extends Omit<RequestInit, "headers"> {
  headers?: Record<string, string>;
}

/** Paths are relative, so the page also works behind a proxy's prefix. */
export async function request(path: string, options: Options = {}): Promise<Response> {
  for (;;) {
    const token = currentToken();
    const headers = { ...options.headers, ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(path, { ...options, headers })
      // Browsers give no cause.
      .catch(() => Promise.reject(new Error("The server does not answer; is it still running?")));
    if (response.ok) return response;
    const failure: { error?: { message: string } } = await response.json().catch(() => ({}));
    if (response.status !== 401) {
      throw new Error(failure.error?.message ?? `The server answered ${response.status}.`);
    }
    await askForToken(token);
  }
}

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== "");
  return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

export async function get<Answer>(path: string, query: Query = {}): Promise<Answer> {
  return (await request(withQuery(path, query))).json();
}

export async function post<Answer>(path: string, value: object = {}): Promise<Answer> {
  const headers = { "content-type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(value) })).json();
}

export function upload(path: string, file: File, query: Query): Promise<Response> {
  const headers = { "content-type": "application/octet-stream" };
  const url = withQuery(path, { name: file.name, ...query });
  return request(url, { method: "POST", headers, body: file });
}
