import { stat } from "node:fs/promises";
import { hasMagic } from "../../shared/envelope.js";
import { option, PapersortError } from "../../shared/errors.js";
import { readStart, writeWholeFile } from "../../shared/files.js";
import { carriedSample, MOST_CARRIED } from "../../shared/model/carried-sample.js";
import { encodeCounts } from "../../shared/model/counts/base.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { createModel, type Model } from "../../shared/model/model.js";
import { encodeModel, MODEL_FILE } from "../../shared/model/model-file.js";
import { Store } from "../../shared/store/store.js";
import { Fitter } from "./fitter.js";
import { State } from "./state.js";

/** Writes a state's model to a file, without the features seen in fewer than `minCount` papers. */
export async function saveState(
  folder: string,
  file: string,
  minCount: number,
): Promise<{ counts: Counts; bytes: number }> {
  await refuseOtherFile(file);
  if (!Store.exists(folder)) throw nothingToSave(folder);
  const state = await State.open({ state: folder }, { readOnly: true });
  try {
    if (state.isEmpty) throw nothingToSave(folder);
    const model = minCount > 1 ? await prune(state, minCount) : await state.refresh("exact");
    const { trainer } = state;
    const own = await trainer.sample(MOST_CARRIED);
    const sample = carriedSample(model.counts, own, trainer.fitSetup.pretrained?.sample);
    const bytes = encodeModel({ model: { ...model, roll: await trainer.roll() }, sample });
    await writeWholeFile(file, bytes);
    return { counts: model.counts, bytes: bytes.length };
  } finally {
    await state.close();
  }
}

/** The blend is fitted again, since fewer features call for other weights. */
async function prune({ trainer, settings }: State, minCount: number): Promise<Model> {
  const counts = new Counts();
  for (const segment of encodeCounts(trainer.counts, { leastTotal: minCount }))
    counts.apply(segment);
  const ledger = {
    sample: (limit: number) => trainer.sample(limit),
    fitSetup: { ...trainer.fitSetup, leastTotal: minCount },
  };
  const weights = await new Fitter(true).fit(counts, ledger);
  return createModel(counts, weights!, settings);
}

/** Most commands take their input in this place, so naming one's papers is an easy slip. */
async function refuseOtherFile(file: string): Promise<void> {
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile() || stats.size === 0) return;
  if (hasMagic(MODEL_FILE, await readStart(file))) return;
  throw new PapersortError("usage", `${file} exists and is no saved model; name a new file.`);
}

function nothingToSave(folder: string): PapersortError {
  return new PapersortError(
    "input",
    `Nothing is learned in ${folder}; check ${option("state")}, or run \`papersort learn\` first.`,
  );
}
