import type { Alternative, LabelEvent, NoLabelReason } from "../../shared/events.js";
import { type ClassifyOptions, DEFAULT_TOP } from "./options.js";

interface Subject {
  id: string;
  labels?: string[];
}

/** The places of the `top` largest scores, best first. Ties go to the earlier place. */
export function bestPlaces(scores: Float64Array, top = DEFAULT_TOP): number[] {
  const places: number[] = [];
  for (let place = 0; place < scores.length; place++) {
    let at = places.length;
    while (at > 0 && scores[places[at - 1]!]! < scores[place]!) at--;
    if (at >= top) continue;
    if (places.length < top) places.push(place);
    for (let i = places.length - 1; i > at; i--) places[i] = places[i - 1]!;
    places[at] = place;
  }
  return places;
}

/** Rounded down, so that the confidences of one event never add up to more than 1. */
export function alternative(label: string, confidence: number): Alternative {
  return { label, confidence: Math.floor(confidence * 1e6) / 1e6 };
}

/** The event for a paper's candidate labels, best first. */
export function labelEvent(
  paper: Subject,
  candidates: Alternative[],
  model: string,
  { minConfidence = 0 }: ClassifyOptions,
): LabelEvent {
  const { label, confidence } = candidates[0]!;
  if (confidence < minConfidence) return noLabelEvent(paper, "low-confidence", model, candidates);
  const alternatives = candidates.slice(1);
  const given = paper.labels?.[0];
  return given === undefined
    ? { type: "label", id: paper.id, label, confidence, alternatives, model }
    : { type: "label", id: paper.id, label, confidence, alternatives, given, model };
}

export function noLabelEvent(
  { id, labels }: Subject,
  reason: NoLabelReason,
  model: string,
  alternatives: Alternative[] = [],
): LabelEvent {
  const given = labels?.length ? { given: labels[0] } : {};
  return { type: "label", id, label: null, confidence: 0, alternatives, reason, ...given, model };
}
