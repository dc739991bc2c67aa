// Joins the modules of the command and of each thread into a few files, in place of their entries in
// `dist`. Node takes about half a millisecond to load a module, and a thread loads its own.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { build } from "rolldown";

const PARTS = "parts";
/** Each becomes one file, with all that it imports and no earlier one has. */
const GROUPS = [
  {
    name: "start",
    test: /cli.commands.(classify|forget|learn|run)\.js|reading.jobs\.js|input.files\.js/,
  },
  { name: "labelling", test: /cli.(classifying|start-notes)\.js/ },
  { name: "reading", test: /cli.reporter\.js|reading.(input|parse-batch)\.js/ },
  { name: "learning", test: /engine.(engine|load-model|streams)\.js|fit-blend\.js/ },
];

function threadsIn(folder) {
  const files = readdirSync(folder, { recursive: true });
  const threads = files.filter((file) => /(?<![\\/]in)-thread\.ts$/.test(file));
  return threads.map((file) => `${folder}/${file.replace(/ts$/, "js")}`);
}

function bundle(entry, groups = []) {
  const parts = `${PARTS}/${entry.replace(/\.js$/, "").replace(/[\\/]/g, "-")}`;
  return build({
    input: `dist/${entry}`,
    platform: "node",
    checks: { ineffectiveDynamicImport: false },
    external: (id, importer, isResolved) => !isResolved && Boolean(importer) && !id.startsWith("."),
    output: {
      dir: "dist",
      entryFileNames: entry,
      chunkFileNames: `${parts}/[name].js`,
      codeSplitting: {
        groups: groups.map((group, i) => ({ ...group, priority: groups.length - i })),
      },
    },
  });
}

const { include } = JSON.parse(readFileSync("tsconfig.json", "utf8"));
rmSync(`dist/${PARTS}`, { recursive: true, force: true });
await bundle("cli/main.js", GROUPS);
for (const thread of include.flatMap(threadsIn)) await bundle(thread);
