import { spawn } from "node:child_process";
import { once } from "node:events";
import { registryJar } from "./jars.js";

const HOST = "127.0.0.1";
const LISTENING = /Listening on: (http:\S+:\d+)\s/;

/** A real Apicurio Registry on loopback. It serves Confluent's API at `url`, and keeps nothing. */
export async function startLocalRegistry() {
  const child = spawn(
    "java",
    [
      ...["-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"],
      ...[`-Dquarkus.http.host=${HOST}`, "-Dquarkus.http.port=0"],
      ...["-Dregistry.enable.sentry=false", "-jar", await registryJar()],
    ],
    { stdio: ["ignore", "pipe", "pipe"] },
  );
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  const exited = once(child, "close").finally(() => process.off("exit", kill));

  const origin = await new Promise((resolve, reject) => {
    let recent = "";
    const watch = (bytes) => {
      recent += bytes;
      const [, origin] = LISTENING.exec(recent) ?? [];
      if (origin) resolve(origin);
      recent = recent.slice(-4000);
    };
    child.stdout.on("data", watch);
    child.stderr.on("data", watch);
    exited.then(() => reject(new Error(`The registry did not start:\n${recent}`)), reject);
  });
  return {
    url: `${origin}/apis/ccompat/v7`,
    async close() {
      kill();
      await exited;
    },
  };
}
