import { connect } from "node:net";

/**
 * Posts `body(0)`, `body(1)` and so on to a port of loopback, with one request under way on each
 * connection. It writes to plain sockets, since Node's HTTP client would cost more than the server.
 */
export async function load({ port, path, body, connections, seconds }) {
  const head = `POST ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\n`;
  const times = [];
  const began = performance.now();
  let sent = 0;

  async function work() {
    const socket = connect({ port, host: "127.0.0.1", noDelay: true }).setEncoding("latin1");
    const pieces = socket[Symbol.asyncIterator]();
    while (performance.now() - began < seconds * 1000) {
      const text = body(sent++);
      const start = performance.now();
      socket.write(`${head}Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
      await readAnswer(pieces);
      times.push(performance.now() - start);
    }
    socket.destroy();
  }

  await Promise.all(Array.from({ length: connections }, work));
  const rate = times.length / ((performance.now() - began) / 1000);
  times.sort((a, b) => a - b);
  const at = (share) => times[Math.floor(share * (times.length - 1))];
  return { rate, median: at(0.5), p99: at(0.99), longest: at(1) };
}

async function readAnswer(pieces) {
  let answer = "";
  do {
    const { value, done } = await pieces.next();
    if (done) throw new Error("The server closed the connection.");
    answer += value;
  } while (!isWhole(answer));
  if (!answer.startsWith("HTTP/1.1 200")) throw new Error(answer);
}

function isWhole(answer) {
  const headEnd = answer.indexOf("\r\n\r\n");
  if (headEnd < 0) return false;
  return answer.length >= headEnd + 4 + Number(/content-length: (\d+)/i.exec(answer)[1]);
}
