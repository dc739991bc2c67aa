import { foldLabel } from "../../shared/paper.js";
import { labelsShown } from "../../shared/text/labels-shown.js";
import type { Evaluation, Result } from "../evaluate.js";
import type { Findings } from "./findings.js";
import { heatMap } from "./heat-map.js";
import {
  barCell,
  cell,
  count,
  html,
  type Markup,
  methodName,
  roughShare,
  score,
  section,
  table,
} from "./html.js";

const COMMONEST_MISTAKES = 10;
const MEASURES = [
  ["Any label", "anyLabelAccuracy", Math.max],
  ["Coverage", "coverage", undefined],
  ["Macro F1", "macroF1", Math.max],
  ["Weighted F1", "weightedF1", Math.max],
  ["ECE", "ece", Math.min],
] as const;
const SET_MEASURES = [
  ["Precision at 1", "precisionAt1"],
  ["nDCG at 5", "ndcgAt5"],
  ["Micro F1", "microF1"],
] as const;

/** Half the width of a 95% Wilson interval, which stays honest at 0 and 1 and for few papers. */
export function marginOfError(accuracy: number, papers: number): number {
  const z = 1.96;
  const spread = Math.sqrt((accuracy * (1 - accuracy)) / papers + (z / papers) ** 2 / 4);
  return (z * spread) / (1 + z ** 2 / papers);
}

export function methodsSection({ results, test }: Evaluation): Markup {
  const accuracies = results.map(({ accuracy }) => accuracy);
  const rows = results.map((result) => ({
    heading: methodName(result.method),
    cells: [
      barCell(result.accuracy, result.method, isBest(result.accuracy, accuracies)),
      cell(html`<small>± ${score(marginOfError(result.accuracy, test))}</small>`),
      ...MEASURES.map(([, name, pick]) => {
        const all = results.map((other) => other[name]);
        return cell(score(result[name]), pick !== undefined && isBest(result[name], all, pick));
      }),
    ],
  }));
  return section(
    "methods",
    "Methods side by side",
    "No answer counts as wrong. Macro F1 weighs every label alike. ECE is the mean gap between confidence and accuracy, so lower is better. The best of each column is bold.",
    table(["Method", "Accuracy", "95% margin", ...MEASURES.map(([heading]) => heading)], rows),
  );
}

export function setsSection({ results }: Evaluation): Markup | undefined {
  if (results[0]!.microF1 === undefined) return undefined;
  const rows = results.map((result) => ({
    heading: methodName(result.method),
    cells: SET_MEASURES.map(([, name]) => {
      const all = results.map((other) => other[name]!);
      return barCell(result[name]!, result.method, isBest(result[name]!, all));
    }),
  }));
  return section(
    "sets",
    "Sets of labels",
    "Throughout this page, an answer is right if it is any of the paper's labels. nDCG scores the first five labels of the ranking, and micro F1 the sets that were assigned.",
    table(["Method", ...SET_MEASURES.map(([heading]) => heading)], rows),
  );
}

export function levelsSection({ results }: Evaluation): Markup | undefined {
  const rows = results.flatMap(({ method, levels = [] }) =>
    levels.map(({ level, papers, accuracy, confidence }) => ({
      heading: html`${methodName(method)} <small>level ${count(level)}</small>`,
      cells: [cell(count(papers)), barCell(accuracy, method), barCell(confidence, method)],
    })),
  );
  if (rows.length === 0) return undefined;
  return section(
    "levels",
    "Levels of the path",
    "Level 1 is the broadest. Where the mean confidence is close to the accuracy, it tells how far down a path can be trusted.",
    table(["Method", "Papers", "Accuracy", "Mean confidence"], rows),
  );
}

export function fieldsSection(methods: string[], { byFields }: Findings): Markup {
  const rows = byFields.map(({ fields, papers, accuracies }) => ({
    heading: fields,
    cells: [cell(count(papers)), ...bars(accuracies, methods)],
  }));
  return section(
    "fields",
    "Accuracy by the fields of a record",
    "Test papers, grouped by what their record held. The groups may differ in their labels too, so a gap is not the work of the fields alone.",
    table(["Fields", "Papers", ...methods.map(methodName)], rows),
  );
}

export function labelsSection({ results }: Evaluation): Markup {
  const methods = results.map(({ method }) => method);
  const f1s = results.map(
    ({ labels }) => new Map(labels.map((it) => [foldLabel(it.label), it.f1])),
  );
  const rows = largestLabels(results[0]!)
    .filter(({ support }) => support > 0)
    .map(({ label, support }) => {
      const values = f1s.map((scores) => scores.get(foldLabel(label))!);
      return { heading: label, cells: [cell(count(support)), ...bars(values, methods)] };
    });
  return section(
    "labels",
    "F1 by label",
    `The largest labels come first. ${leftOutNote(results[0]!)}`,
    table(["Label", "Papers", ...methods.map(methodName)], rows),
  );
}

/** Radio buttons and a style rule choose the method, so the page needs no script. */
export function confusionSection({ results }: Evaluation): Markup {
  const tabs = results.map(
    ({ method }, i) =>
      html`<input type="radio" name="method" id="show-${method}"${i === 0 && " checked"}><label for="show-${method}">${methodName(method)}</label>
<div class="panel" id="panel-${method}"><h3 class="printed">${method}</h3>${details(results[i]!)}</div>`,
  );
  return section(
    "confusion",
    "Confusion, precision and recall",
    "Which labels each method takes for which.",
    html`<div class="tabs">${tabs}</div>`,
  );
}

function details(result: Result): Markup {
  const { method, labels } = result;
  const scores = largestLabels(result).map(({ label, support, precision, recall, f1 }) => ({
    heading: label,
    cells: [cell(count(support)), ...[precision, recall, f1].map((it) => barCell(it, method))],
  }));
  const mistakes = result.mistakes
    .slice(0, COMMONEST_MISTAKES)
    .map(({ given, predicted, papers }) => ({
      heading: html`<bdi>${labels[given]!.label}</bdi> <small>as</small> <bdi>${labels[predicted]!.label}</bdi>`,
      cells: [cell(count(papers)), cell(roughShare(papers / labels[given]!.support))],
    }));
  return html`${heatMap(result)}<div class="pair">
${table(["Label", "Papers", "Precision", "Recall", "F1"], scores)}
${mistakes.length > 0 && table(["Commonest mistakes", "Papers", "Of the label"], mistakes)}</div>`;
}

function largestLabels({ labels }: Result) {
  return labels.toSorted((a, b) => b.support - a.support).slice(0, labelsShown(labels.length));
}

function leftOutNote({ labels }: Result): string {
  const leftOut = labels.length - labelsShown(labels.length);
  return leftOut > 0 ? `The ${count(leftOut)} smallest are left out.` : "";
}

function bars(values: number[], methods: string[]): Markup[] {
  return values.map((value, i) => barCell(value, methods[i]!, isBest(value, values)));
}

/** As printed, so that equal figures look alike. Where all are equal, none is best. */
function isBest(value: number, all: number[], pick = Math.max): boolean {
  const best = score(pick(...all));
  return score(value) === best && all.some((other) => score(other) !== best);
}
