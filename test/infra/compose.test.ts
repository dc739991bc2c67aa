import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { parse } from "yaml";
import { SERVICES } from "../../pipeline/kafka/service-names.js";
import { parseOnly } from "../support/commands.js";

const read = (path: string) => parse(readFileSync(join("infra", path), "utf8"), { merge: true });
const { services, secrets } = read("compose.yaml");
const all = Object.keys(services);
const ours = all.filter((name) => services[name].build);

/** The command as its container would parse it. */
function commandOf(name: string) {
  vi.unstubAllEnvs();
  const { command, environment } = services[name];
  for (const variable of Object.keys(environment))
    vi.stubEnv(variable, environment[variable] ?? undefined);
  return parseOnly(command);
}

afterEach(() => vi.unstubAllEnvs());

it("runs every service and the gateway", () => {
  expect(ours).toEqual([...SERVICES, "gateway"]);
  for (const name of SERVICES) expect(commandOf(name).args).toEqual([name]);
});

it.each(ours)("gives %s only flags and variables that it reads", (name) => {
  const command = commandOf(name);
  const known = command.options.map((option) => option.envVar);
  if (command.name() === "serve") known.push("PAPERSORT_TOKEN");
  expect(known).toEqual(expect.arrayContaining(Object.keys(services[name].environment)));
});

it.each(ours)("points %s and its health check at ports that are listened on", (name) => {
  const { brokers, registry, port, metricsPort } = commandOf(name).opts();
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(`://${brokers},`);
  const listener = services.registry.environment.SCHEMA_REGISTRY_LISTENERS;
  expect(registry).toBe(listener.replace("0.0.0.0", "registry"));
  expect(services[name].healthcheck.test.at(-1)).toContain(`:${port ?? metricsPort}/healthz`);
});

it("lets Prometheus reach every process, and Grafana reach Prometheus", () => {
  const [scraped, gateway] = read("prometheus/prometheus.yml").scrape_configs;
  const [{ names, port }] = scraped.dns_sd_configs;
  expect(names).toEqual(SERVICES);
  for (const name of names) {
    expect(commandOf(name).opts()).toMatchObject({ metricsHost: "0.0.0.0", metricsPort: port });
  }
  expect(gateway.static_configs[0].targets).toEqual([
    `gateway:${commandOf("gateway").opts().port}`,
  ]);
  const [secret] = services.prometheus.secrets;
  expect(gateway.authorization.credentials_file).toBe(`/run/secrets/${secret}`);
  expect(secrets[secret]).toEqual({ environment: "PAPERSORT_TOKEN" });

  const [{ url }] = read("grafana/provisioning/datasources/prometheus.yml").datasources;
  expect(url).toBe(`http://prometheus:${services.prometheus.ports[0].split(":").at(-1)}`);
});

it("publishes ports on loopback only", () => {
  const ports = all.flatMap((name) => services[name].ports ?? []);
  expect(ports).not.toHaveLength(0);
  for (const port of ports) expect(port).toMatch(/^127\.0\.0\.1:\d+:\d+$/);
});

it("has no default for a secret", () => {
  const values = all
    .flatMap((name) => Object.entries(services[name].environment ?? {}))
    .filter(([variable]) => /TOKEN|PASSWORD|SECRET/.test(variable));
  expect(values).not.toHaveLength(0);
  for (const [, value] of values) expect(value).toMatch(/^\$\{\w+:\?[^}]+\}$/);
});

it("mounts only files that exist", () => {
  const sources = all
    .flatMap((name) => services[name].volumes ?? [])
    .map((volume) => volume.split(":")[0])
    .filter((source) => source.startsWith("."));
  expect(sources).not.toHaveLength(0);
  expect(sources.filter((source) => !existsSync(join("infra", source)))).toEqual([]);
});

it("lets into the image's build all that is compiled or packed, but for the manual", () => {
  const json = (path: string) => JSON.parse(readFileSync(path, "utf8"));
  const needed = [...json("tsconfig.json").include, ...json("package.json").files]
    .filter((path) => !/^(dist$|docs$|!|.*\.md$)/.test(path))
    .map((path) => `!${path.split("/")[0]}`);
  const { build, prepare } = json("package.json").scripts;
  needed.push(...`${build} ${prepare}`.match(/infra\/\S+/g).map((script) => `!${script}`));
  expect(readFileSync(".dockerignore", "utf8").split("\n")).toEqual(expect.arrayContaining(needed));
});
