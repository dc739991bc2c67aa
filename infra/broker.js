// npm run broker [-- --port 9092 --data FOLDER]: a real Kafka on loopback until Ctrl-C.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { LocalBroker } from "./local-broker.js";

const stopAsked = new Promise((stop) => process.on("SIGINT", stop).on("SIGTERM", stop));

try {
  const { values } = parseArgs({
    options: { port: { type: "string", default: "9092" }, data: { type: "string" } },
  });
  if (!/^\d{1,5}$/.test(values.port)) throw new Error("--port takes a number, such as 9092.");
  const folder = values.data && resolve(values.data);
  const broker = await LocalBroker.start({ port: Number(values.port), folder, quick: true });
  console.log(`Kafka is up. Use --brokers ${broker.address}, and Ctrl-C to stop it.`);
  if (!folder) console.log("Its data goes with it; `npm run broker -- --data FOLDER` keeps it.");

  const asked = await Promise.race([stopAsked, broker.exited.then(() => undefined)]);
  if (!asked) throw new Error(`Kafka stopped by itself; see ${broker.logFile}.`);
  await broker.close();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
