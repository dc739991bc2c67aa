// Builds the part of Confluent's registry client that papersort loads into `dist`, with the licence
// of each package that it draws on. The whole package would add cloud SDKs to every install.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";

const MODULE = "shared/kafka/deployment/registry/confluent";
const LICENCES = "dist/THIRD-PARTY-LICENSES.txt";
/** The client requires these at its start, for a mock and for logins that we never ask it for. */
const UNUSED = /schemaregistry[\\/]dist[\\/](?:mock-schemaregistry-client|oauth[\\/])/;

const { output } = await build({
  input: `${MODULE}.ts`,
  platform: "node",
  plugins: [{ name: "leave-out-unused", load: (file) => (UNUSED.test(file) ? "" : null) }],
  output: { file: `dist/${MODULE}.js`, banner: `// Other people's code: see ${LICENCES}.` },
});

const folderOf = (file) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file) ?? [];
const folders = new Set(output[0].moduleIds.flatMap(folderOf));
const heading = `dist/${MODULE}.js, and its copies in dist/parts, hold code from these packages.`;
writeFileSync(LICENCES, [heading, ...[...folders].sort().map(noticeOf)].join("\n\n\n"));

function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  const find = (pattern) => readdirSync(folder).find((file) => pattern.test(file));
  const file = find(/^licen[cs]e/i);
  // A few packages keep their licence as the last section of their README.
  const text = file ? read(file) : /^Licen[cs]e\r?\n-+\s+(.*)/ms.exec(read(find(/^readme/i)))?.[1];
  if (!text) throw new Error(`Found no licence text in ${folder}.`);
  return `==== ${name} ${version} (${license}) ====\n\n${text.trim()}`;
}
