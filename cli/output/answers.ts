import { labelsOf } from "../../pipeline/engine/start.js";
import type { Answer } from "../../pipeline/reading/batch.js";
import { RunningAccuracy } from "../../services/classifier/running-accuracy.js";
import type { Alternative, Evidence, LabelEvent } from "../../shared/events.js";
import { leafOf, PATH_SEPARATOR } from "../../shared/label-path.js";
import { hasPaths } from "../../shared/model/blend/ancestry.js";
import type { Model } from "../../shared/model/model.js";
import type { OutputFlags } from "../flags.js";
import { type Column, createWriter, type Writer } from "./writer.js";

export interface AnswerFlags extends OutputFlags {
  explain?: boolean;
}

const EVIDENCE_SHOWN = 8;
/** In a narrow column, every id that is a URL would look the same. */
const URL_START = /^https?:\/\/[^/]+\/(?=.)/;

export interface AnswerLayout {
  /** The one that answers. CSV has columns for sets and paths only if it gives them. */
  model?: Model;
  /** Adds the running accuracy to a table. */
  withAccuracy?: boolean;
}

/** Prints label and retraction events. */
export function answerWriter(
  flags: AnswerFlags,
  { model, withAccuracy }: AnswerLayout = {},
): Promise<Writer<Answer>> {
  const id: Column<Answer> = { heading: "id", value: ({ event }) => event.id, width: 14 };
  const title: Column<Answer> = { heading: "title", value: (answer) => answer.title };
  return createWriter(flags, {
    json: ({ event }) => event,
    isLabels: true,
    csv: [
      id,
      labelColumn("label", (event) => event.label ?? ""),
      labelColumn("confidence", (event) => event.confidence),
      labelColumn("alternatives", (event) => describeAll(event.alternatives)),
      labelColumn("given", (event) => event.givenLabels?.join("; ") ?? event.given),
      {
        heading: "reason",
        value: ({ event }) => (event.type === "label" ? event.reason : event.type),
      },
      labelColumn("model", (event) => event.model),
      title,
      ...(model?.settings.multiLabel
        ? [labelColumn("labels", (event) => describeAll(event.labels))]
        : []),
      ...(model && hasPaths(labelsOf(model))
        ? [labelColumn("path", (event) => describeAll(event.path))]
        : []),
      ...(flags.explain
        ? [labelColumn("evidence", (event) => describeEvidence(event).join("; "))]
        : []),
    ],
    table: [
      { ...id, value: ({ event }) => event.id.replace(URL_START, ""), narrowest: 11 },
      { heading: "label", value: describeLabel, width: 22, narrowest: 21 },
      { ...labelColumn("conf.", describeConfidence), width: 5, align: "right" },
      withAccuracy
        ? { ...labelColumn("given", describeGiven), width: 17, isOptional: true }
        : { ...labelColumn("next best", describeNextBest), width: 22, isOptional: true },
      ...(withAccuracy ? [accuracyColumn()] : []),
      title,
    ],
    details: ({ event }) => (event.type === "label" ? describeDetails(event) : []),
  });
}

function labelColumn(
  heading: string,
  value: (event: LabelEvent) => string | number | undefined,
): Column<Answer> {
  return { heading, value: ({ event }) => (event.type === "label" ? value(event) : undefined) };
}

function accuracyColumn(): Column<Answer> {
  const accuracy = new RunningAccuracy();
  function value({ event, isLearned }: Answer) {
    if (event.type !== "label") return undefined;
    accuracy.add(event, isLearned);
    return accuracy.overall?.toFixed(3);
  }
  return { heading: "accuracy", value, align: "right" };
}

function describeLabel({ event }: Answer): string {
  if (event.type === "retraction") return "(retracted)";
  return event.label === null ? `(${event.reason})` : leafOf(event.label);
}

function describeGiven({ given, givenLabels }: LabelEvent): string | undefined {
  return (givenLabels ?? [given ?? ""]).map(leafOf).join("; ");
}

/** What a row has no room for: the label's ancestors, the rest of its set, and the evidence. */
function describeDetails(event: LabelEvent): string[] {
  const { path = [], labels = [] } = event;
  const steps = path.map(({ label, confidence }) => `${leafOf(label)} ${confidence.toFixed(2)}`);
  return [
    ...(steps.length > 0 ? [`in ${steps.join(PATH_SEPARATOR)}`] : []),
    ...labels.slice(1).map(({ label, confidence }) => `also ${confidence.toFixed(2)} ${label}`),
    ...describeEvidence(event),
  ];
}

function describeConfidence(event: LabelEvent): string {
  return event.label === null ? "" : event.confidence.toFixed(2);
}

function describeNextBest({ alternatives: [next] }: LabelEvent): string {
  return next && next.confidence >= 0.005
    ? `${next.confidence.toFixed(2)} ${leafOf(next.label)}`
    : "";
}

function describeAll(labels: Alternative[] = []): string {
  return labels.map(({ label, confidence }) => `${label} ${confidence.toFixed(3)}`).join("; ");
}

/** The weightiest evidence, for or against, and the sum of the rest. */
function describeEvidence({ evidence }: LabelEvent): string[] {
  if (!evidence) return [];
  const sorted = evidence.toSorted((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  const rest = sorted.splice(EVIDENCE_SHOWN);
  const lines = sorted.map(
    ({ kind, text, weight }: Evidence) => `${signed(weight)} ${kind}: ${text}`,
  );
  const restWeight = rest.reduce((sum, { weight }) => sum + weight, 0);
  return rest.length > 0 ? [...lines, `${signed(restWeight)} from ${rest.length} more`] : lines;
}

function signed(weight: number): string {
  return `${weight < 0 ? "" : "+"}${weight.toFixed(2)}`;
}
