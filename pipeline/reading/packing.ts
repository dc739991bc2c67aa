// Between threads, every object and every key of it is costly. A few long lists are not.

import { labelEvent } from "../../services/classifier/label-event.js";
import type { Alternative } from "../../shared/events.js";
import type { FeatureRecord } from "../../shared/features.js";
import type { Answer } from "./batch.js";

export interface Packed<Item> {
  /** An id and a title for each ordinary item. */
  texts: string[];
  /** Texts that repeat. `numbers` gives their places. */
  names: string[];
  numbers: number[];
  /** The items that travel as they are. Each has `AS_IS` for its numbers. */
  others: Item[];
}

export interface PackedRecords extends Packed<FeatureRecord> {
  features: Uint32Array<ArrayBuffer>;
}

const AS_IS = -1;

function startPacking<Item>() {
  const packed: Packed<Item> = { texts: [], names: [], numbers: [], others: [] };
  const places = new Map<string, number>();
  function addName(name: string): void {
    if (!places.has(name)) places.set(name, packed.names.push(name) - 1);
    packed.numbers.push(places.get(name)!);
  }
  function addAsIs(item: Item): void {
    packed.numbers.push(AS_IS);
    packed.others.push(item);
  }
  return { packed, addName, addAsIs };
}

/** A paper's numbers: the length of its features, how many labels it has, and each label. */
export function packRecords(records: readonly FeatureRecord[]): PackedRecords {
  const { packed, addName, addAsIs } = startPacking<FeatureRecord>();
  const sizeOf = (record: FeatureRecord) => (record.type === "paper" ? record.features.length : 0);
  const features = new Uint32Array(records.reduce((sum, record) => sum + sizeOf(record), 0));
  let filled = 0;
  for (const record of records) {
    if (record.type !== "paper" || record.texts || record.otherId) {
      addAsIs(record);
      continue;
    }
    packed.texts.push(record.id, record.title);
    packed.numbers.push(record.features.length, record.labels.length);
    for (const label of record.labels) addName(label);
    features.set(record.features, filled);
    filled += record.features.length;
  }
  return { ...packed, features };
}

export function unpackRecords(packed: PackedRecords): FeatureRecord[] {
  const { texts, names, numbers, others } = packed;
  const { buffer } = packed.features;
  const records: FeatureRecord[] = [];
  for (let at = 0, text = 0, other = 0, offset = 0; at < numbers.length; ) {
    const length = numbers[at++]!;
    if (length === AS_IS) {
      records.push(others[other++]!);
      continue;
    }
    const labels = new Array<string>(numbers[at++]!);
    for (let i = 0; i < labels.length; i++) labels[i] = names[numbers[at++]!]!;
    const features = new Uint32Array(buffer, offset, length);
    offset += 4 * length;
    records.push({ type: "paper", id: texts[text++]!, labels, title: texts[text++]!, features });
  }
  return records;
}

/**
 * An answer's numbers: how many alternatives it has, the model, the label and its confidence, the
 * same two for each alternative, and the given label or "".
 */
export function packAnswers(answers: readonly Answer[]): Packed<Answer> {
  const { packed, addName, addAsIs } = startPacking<Answer>();
  function addCandidate(label: string, confidence: number): void {
    addName(label);
    packed.numbers.push(confidence);
  }
  for (const answer of answers) {
    const { event } = answer;
    if (
      event.type !== "label" ||
      event.label === null ||
      event.evidence ||
      event.labels ||
      event.path
    ) {
      addAsIs(answer);
      continue;
    }
    packed.texts.push(event.id, answer.title);
    packed.numbers.push(event.alternatives.length);
    addName(event.model);
    addCandidate(event.label, event.confidence);
    for (const { label, confidence } of event.alternatives) addCandidate(label, confidence);
    addName(event.given ?? "");
  }
  return packed;
}

export function unpackAnswers({ texts, names, numbers, others }: Packed<Answer>): Answer[] {
  const answers: Answer[] = [];
  let at = 0;
  const nextName = () => names[numbers[at++]!]!;
  const nextCandidate = (): Alternative => ({ label: nextName(), confidence: numbers[at++]! });
  for (let text = 0, other = 0; at < numbers.length; ) {
    const count = numbers[at++]!;
    if (count === AS_IS) {
      answers.push(others[other++]!);
      continue;
    }
    const id = texts[text++]!;
    const model = nextName();
    const candidates: Alternative[] = [];
    for (let i = 0; i <= count; i++) candidates.push(nextCandidate());
    const given = nextName();
    const event = labelEvent({ id, labels: given ? [given] : [] }, candidates, model, {});
    answers.push({ event, title: texts[text++]! });
  }
  return answers;
}
