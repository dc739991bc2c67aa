import {
  checkSameFeatures,
  featureChoices,
  pretrainedOf,
} from "../../services/trainer/pretrained.js";
import { option, PapersortError } from "../../shared/errors.js";
import { TransactionalWriter } from "../../shared/kafka/client/transactions.js";
import { confirmedEnd, type Output } from "../../shared/kafka/client/writer.js";
import { controlPlace, controlReader } from "../../shared/kafka/deployment/control.js";
import {
  type Deployment,
  openDeployment,
  readConfig,
  settingsOf,
} from "../../shared/kafka/deployment/deployment.js";
import type { TopicLayout } from "../../shared/kafka/deployment/ensure-topics.js";
import { attach, describeAttachment } from "../../shared/kafka/deployment/model/attachments.js";
import { type Attachment, SETUPS } from "../../shared/kafka/deployment/model/manifest.js";
import { ModelNotes } from "../../shared/kafka/deployment/model/model-notes.js";
import type { DeploymentLink } from "../../shared/kafka/deployment/options.js";
import { groupName } from "../../shared/kafka/deployment/topics.js";
import { type DeclaredLabel, mergeDeclared } from "../../shared/model/declared.js";
import type { Origin } from "../../shared/model/model.js";
import { encodeModel } from "../../shared/model/model-file.js";
import type { RequestedSettings } from "../../shared/settings.js";
import { readModel, STARTER_MODELS } from "../engine/models.js";
import type { StartOptions } from "../engine/options.js";
import { checkDeclarable, inheritedSettings } from "../engine/start.js";

/** Every process reads all of `control` when it starts, and one transaction has to write this. */
const MOST_MEGABYTES = 64;

export interface DeploymentStart extends StartOptions {
  /** The model leaves out the features of fewer papers. By default as last recorded, or else 1. */
  minCount?: number;
}

interface Wanted {
  minCount?: number;
  labels: DeclaredLabel[];
  origin?: { from: Origin; file: Buffer };
}

/** `openDeployment`, which also records the labels, the model to start from and the count. */
export async function startDeployment(
  link: DeploymentLink,
  layout: TopicLayout,
  requested: RequestedSettings,
  { labels = [], from, minCount }: DeploymentStart,
): Promise<Deployment> {
  const start = from === undefined ? undefined : { name: from, saved: await readModel(from) };
  const config = await readConfig(link);
  const asked = start && !config ? inheritedSettings(start.saved.model, requested) : requested;
  const origin = start && {
    from: pretrainedOf(start.name, start.saved).origin,
    file: checkSize(encodeModel(start.saved), "from"),
  };
  // First, so that a refusal leaves a new deployment's settings open.
  const settings = settingsOf(config, asked, link.options.prefix);
  checkDeclarable(labels, settings);
  if (start) checkSameFeatures(start.name, start.saved, settings);

  // With the features just checked, in case another process has since recorded others.
  const deployment = await openDeployment(link, layout, { ...asked, ...featureChoices(settings) });
  await record(link, deployment, { labels, origin, minCount });
  return deployment;
}

/** Of two services that record at once, one finds the other's note or is fenced, and looks again. */
async function record(link: DeploymentLink, deployment: Deployment, wanted: Wanted) {
  const { prefix } = deployment.kafka;
  const control = controlReader(link);
  const notes = new ModelNotes(deployment.source);
  async function missing() {
    notes.take(await control.readUpTo(await confirmedEnd(link, controlPlace(prefix))));
    return changesFor(wanted, notes, deployment);
  }
  if ((await missing()).length === 0) return;
  const writer = await TransactionalWriter.fence(link, `${groupName(prefix, "trainer")}.setup`);
  await writer.commit(await missing());
}

/** The records that make `control` hold what is wanted. Damaged pieces count as missing. */
function changesFor(wanted: Wanted, notes: ModelNotes, { kafka, settings }: Deployment): Output[] {
  const { attachments } = notes.given;
  const setup = { ...notes.given.setup };
  const outputs: Output[] = [];
  function store(name: Attachment["name"], bytes: Buffer, old: Attachment | undefined) {
    const attachment = describeAttachment(name, bytes);
    if (old?.hash !== attachment.hash || !attachments.find(old)) {
      outputs.push(...attach(kafka.prefix, attachment, bytes, old));
    }
    return attachment;
  }

  if (wanted.origin && needsOrigin(wanted.origin.from, notes, kafka.prefix)) {
    const { from, file } = wanted.origin;
    setup.origin = { from, file: store("origin", file, setup.origin?.file) };
  }
  if (wanted.labels.length > 0) {
    const stored = setup.labels && attachments.find(setup.labels);
    const all = mergeDeclared(stored ? JSON.parse(stored.toString()) : [], wanted.labels);
    checkDeclarable(all, settings);
    const bytes = checkSize(Buffer.from(JSON.stringify(all)), "labels");
    setup.labels = store("labels", bytes, setup.labels);
  }
  const minCount = wanted.minCount ?? setup.minCount ?? 1;
  const isChanged = outputs.length > 0 || minCount !== (setup.minCount ?? 1);
  setup.minCount = minCount > 1 ? minCount : undefined;
  return isChanged ? [...outputs, SETUPS.output(kafka.prefix, "setup", setup)] : [];
}

/** As with a state, only a deployment without papers can start from a model. */
function needsOrigin(wanted: Origin, { given, latest }: ModelNotes, prefix: string): boolean {
  const { origin } = given.setup;
  if (origin?.from.model === wanted.model) return !given.attachments.find(origin.file);
  // A later release has other starters, and must not refuse the command that made this deployment.
  if (origin?.from.name === wanted.name && STARTER_MODELS.includes(wanted.name)) return false;
  if (!origin && !latest?.manifest.status.papers) return true;
  const fact = origin
    ? `started from another model, ${origin.from.name}`
    : "has learned papers already";
  throw new PapersortError(
    "settings",
    `The deployment "${prefix}" ${fact}; leave ${option("from")} out, or give another ${option("prefix")}.`,
  );
}

function checkSize(bytes: Buffer, name: keyof StartOptions): Buffer {
  const megabytes = Math.ceil(bytes.length / 1e6);
  if (megabytes <= MOST_MEGABYTES) return bytes;
  throw new PapersortError(
    "limit",
    `${option(name)} gives ${megabytes} MB, and a deployment can keep ${MOST_MEGABYTES} MB; give a smaller file.`,
  );
}
