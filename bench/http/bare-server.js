import { createServer } from "node:http";

// The baseline: it reads the same requests, and answers with a constant of the same shape.
const server = createServer((request, response) => {
  const pieces = [];
  request.on("data", (piece) => pieces.push(piece));
  request.on("end", () => {
    const { id } = JSON.parse(Buffer.concat(pieces));
    const event = { type: "label", id, label: "Physics", confidence: 1, alternatives: [] };
    response.setHeader("content-type", "application/json").end(JSON.stringify(event));
  });
});

server.listen(0, "127.0.0.1", () => {
  console.error(`Serving on http://127.0.0.1:${server.address().port}`);
});
