import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { Store } from "../../shared/store/store.js";
import { storeError } from "../../shared/store/store-errors.js";
import { scratchFolder } from "../support/scratch.js";

/** Its name holds words by which failures are told apart. */
async function healthyStore(): Promise<string> {
  const folder = join(scratchFolder(), "corrupt or Permission denied");
  const store = await Store.open(folder);
  const keys = Array.from({ length: 500 }, (_, i) => Buffer.from(`key ${i * 7919}`));
  await store.write(keys.map((key) => ({ type: "put", key, value: key })));
  await store.close();
  return folder;
}

async function readAll(folder: string, readOnly: boolean): Promise<void> {
  const store = await Store.open(folder, { readOnly });
  try {
    for await (const _entry of store.scan(Buffer.of(0), Buffer.of(255)));
  } finally {
    await store.close();
  }
}

const overwrite = (path) => writeFileSync(path, readFileSync(path).fill(7, 10, 60));
const cutShort = (path) => truncateSync(path, 0);

test.each(
  [/\.sst$/, /^MANIFEST/].flatMap((name) =>
    [overwrite, cutShort, rmSync].map((harm) => [name, harm]),
  ),
)("a store is damaged when its file %s meets %o", async (name, harm) => {
  const folder = await healthyStore();
  harm(
    join(
      folder,
      readdirSync(folder).findLast((each) => name.test(each)),
    ),
  );
  for (const readOnly of [true, false]) {
    await expect(readAll(folder, readOnly)).rejects.toMatchObject({
      code: "damaged",
      path: folder,
    });
  }
});

test("with too few file handles, a store names that cause and stays whole", async () => {
  const folder = await healthyStore();
  const script = `
    import { closeSync, openSync } from "node:fs";
    import { Store } from "${pathToFileURL(resolve("dist/shared/store/store.js"))}";
    for (const readOnly of [true, false]) {
      for (let free = 0; free < 8; free++) {
        const held = [];
        try { for (;;) held.push(openSync("/dev/null")); } catch {}
        held.splice(0, free).forEach((handle) => closeSync(handle));
        await Store.open(process.argv[1], { readOnly }).then(
          (store) => store.close(),
          (error) => console.log(error.code, error.message),
        );
        held.forEach((handle) => closeSync(handle));
      }
    }`;
  const node = [process.execPath, "--input-type=module", "-e", script, folder];
  const output = execFileSync("sh", ["-c", 'ulimit -n 128 && exec "$@"', "sh", ...node]);
  const failures = String(output).trim().split("\n");
  expect(failures.length).toBeGreaterThan(4);
  for (const failure of failures)
    expect(failure).toMatch(/^storage .*too many open files.*ulimit/i);
  await readAll(folder, false);
});

test("a folder that is missing or empty holds no state", async () => {
  const folder = join(scratchFolder(), "state");
  const noState = { code: "input", path: folder, message: expect.stringContaining("no state") };
  await expect(readAll(folder, true)).rejects.toMatchObject(noState);
  mkdirSync(folder);
  await expect(readAll(folder, true)).rejects.toMatchObject(noState);
});

test.each([
  "Corruption: IO error: While open a file for random read: /corrupt/000009.sst: Permission denied  The file /corrupt/MANIFEST-000005 may be corrupted.",
  "While pread offset 0 len 8: /corrupt/000009.sst: Input/output error",
  "While lock file: /corrupt/LOCK: No locks available",
  "While opendir: /corrupt: Words that nobody has seen yet",
  "Checksum failed: Cannot allocate memory",
])("%j is no damage", (words) => {
  expect(storeError("/corrupt", new Error(words)).code).toBe("storage");
});
