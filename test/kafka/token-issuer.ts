import { generateKeyPairSync, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

export const CLIENT = { clientId: "indexer", clientSecret: "only for:tests" };
export const AUDIENCE = "brokers";

/** Signs JSON Web Tokens, serves its key, and grants tokens to `CLIENT` at `/token`. */
export async function startTokenIssuer() {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const keys = [{ ...publicKey.export({ format: "jwk" }), kid: "one", alg: "RS256", use: "sig" }];
  const part = (value: object) => Buffer.from(JSON.stringify(value)).toString("base64url");

  function token({ seconds = 600, aud = AUDIENCE } = {}): string {
    const iat = Math.floor(Date.now() / 1000);
    const claims = { sub: CLIENT.clientId, iss: "test", aud, iat, exp: iat + seconds };
    const signed = `${part({ alg: "RS256", kid: "one" })}.${part(claims)}`;
    return `${signed}.${sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`;
  }

  const server = createServer(async (request, response) => {
    const send = (status: number, body = {}) =>
      response.writeHead(status).end(JSON.stringify(body));
    if (request.url === "/keys") return send(200, { keys });
    const form = new URLSearchParams(await text(request));
    if (issuer.failures-- > 0) return send(503);
    const login = atob(request.headers.authorization.slice("Basic ".length)).split(":");
    const isClient = login.map(decodeURIComponent).join() === Object.values(CLIENT).join();
    if (!isClient || form.get("grant_type") !== "client_credentials") return send(401);
    issuer.scopes.push(form.get("scope"));
    send(200, { access_token: token(), token_type: "Bearer", expires_in: 600 });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = {
    url: `http://127.0.0.1:${server.address().port}`,
    token,
    /** Of each grant. */
    scopes: [],
    /** How many requests are still to fail. */
    failures: 0,
    close: () => server.close().closeAllConnections(),
  };
  return issuer;
}
