import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { newDeployment } from "../support/deployment.js";
import { Gateway } from "../support/gateway.js";
import { describeWithKafka } from "../support/kafka.js";
import { samplePapers } from "../support/papers.js";
import { scratchFile } from "../support/scratch.js";

const read = (path: string) => readFileSync(path, "utf8");
const { rules } = parse(read("infra/prometheus/alerts.yml")).groups[0];
const alerts: string[] = rules.flatMap((rule) => rule.alert ?? []);
const queries: string[] = JSON.parse(read("infra/grafana/dashboards/papersort.json"))
  .panels.flatMap((panel) => panel.targets)
  .map(({ expr }) => expr.replaceAll("$__rate_interval", "1m"));

const lacksPromtool = spawnSync("promtool", ["--version"]).error !== undefined;
if (lacksPromtool && process.env.CI) throw new Error("The alert tests need promtool.");
if (lacksPromtool) console.warn("Skipped: tests of the alerts. Install promtool to run them.");

function promtool(...args: string[]): void {
  const { status, stdout, stderr } = spawnSync("promtool", args, { encoding: "utf8" });
  expect(status, stdout + stderr).toBe(0);
}

describe.skipIf(lacksPromtool)("promtool", () => {
  // The token's file exists only in the container.
  it("accepts the configuration", () =>
    promtool("check", "config", "--syntax-only", "infra/prometheus/prometheus.yml"));

  it("passes the alerts' unit tests", () =>
    promtool("test", "rules", "infra/prometheus/alerts.test.yml"));

  it("accepts the dashboard's queries", () => {
    const asRules = queries.map((expr, i) => ({ record: `query_${i}`, expr }));
    const file = scratchFile("r.yml", JSON.stringify({ groups: [{ name: "g", rules: asRules }] }));
    promtool("check", "rules", file);
  });
});

it.each(alerts)("%s has a test in which it fires, and a place in the manual", (alert) => {
  const fired = parse(read("infra/prometheus/alerts.test.yml"))
    .tests.flatMap((test) => test.alert_rule_test)
    .filter((check) => check.exp_alerts);
  expect(fired.map((check) => check.alertname)).toContain(alert);
  expect(read("docs/deploy.md")).toContain(`\`${alert}\``);
});

const METRIC = /\b(?:papersort|process)_[a-z_]+[a-z]\b/g;
/** The columns that `annotate` adds have the same prefix. */
const ANNOTATION = /^papersort_(label|confidence|source|topic)$/;

/** Metrics in the manual: those written out, and the table that leaves off their prefix. */
function documentedMetrics(): string[] {
  const pages = readdirSync("docs").filter((file) => file.endsWith(".md"));
  const inFull = pages
    .flatMap((page) => read(`docs/${page}`).match(METRIC) ?? [])
    .filter((name) => !ANNOTATION.test(name));
  const section = read("docs/operations.md").split("\n## Metrics\n")[1].split("\n## ")[0];
  const inTable = section.match(/^\| `[^|]+/gm).flatMap((cell) => cell.match(/\w+/g));
  return [...inFull, ...inTable.map((name) => `papersort_${name}`)];
}

describeWithKafka("a running deployment", () => {
  it("serves every metric that the alerts, the dashboard and the manual name", async () => {
    const deployment = await newDeployment({ partitions: 1 });
    const service = deployment.start("all");
    const gateway = await Gateway.start([...deployment.flags, ...deployment.layout]);
    onTestFinished(() => gateway.kill());
    await gateway.ask("/v1/papers", samplePapers);
    await deployment.settled();

    const expressions = [...rules.map((rule) => rule.expr), ...queries].join("\n");
    const named = new Set([...expressions.match(METRIC), ...documentedMetrics()]);
    // Each `service` that an expression selects must be a label that the metric really has.
    const selectors = [...expressions.matchAll(/(\w+)\{(service="\w+")\}/g)];
    const missing = async () => {
      const text = (await (await service.get("/metrics")).text()) + (await gateway.ask("/metrics"));
      const isServed = (name: string) => new RegExp(`^(# TYPE )?${name}[ {]`, "m").test(text);
      const hasSeries = ([, name, label]: string[]) =>
        new RegExp(`^${name}\\{.*${label}`, "m").test(text);
      return [
        ...[...named].filter((name) => !isServed(name)),
        ...selectors.filter((selector) => !hasSeries(selector)).map(([whole]) => whole),
      ];
    };
    await expect.poll(missing, { timeout: 90_000, interval: 500 }).toEqual([]);
  });
});
