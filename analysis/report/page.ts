import { basename } from "node:path";
import type { FeatureSettings } from "../../shared/settings.js";
import type { Evaluation } from "../evaluate.js";
import { asFlags } from "../options.js";
import type { TermSettings } from "../vectors/terms.js";
import { coverageSection, learningSection, reliabilitySection } from "./curves.js";
import type { Findings } from "./findings.js";
import { count, html, type Markup, percent, section } from "./html.js";
import { STYLE } from "./style.js";
import {
  confusionSection,
  fieldsSection,
  labelsSection,
  levelsSection,
  methodsSection,
  setsSection,
} from "./tables.js";

export interface Report {
  evaluation: Evaluation;
  findings: Findings;
  warnings: string[];
  setup: {
    files: string[];
    test?: string[];
    split: number;
    minConfidence?: number;
    labels?: unknown[];
    from?: string;
    settings: FeatureSettings;
    termSettings?: TermSettings;
  };
}

const MOST_FILES_NAMED = 3;

/** One page that has no script and fetches nothing. */
export function renderReport(report: Report): string {
  const { evaluation, findings, warnings, setup } = report;
  const methods = evaluation.results.map(({ method }) => method);
  const source = evaluation.train > 0 ? describeFiles(setup.files) : "a model before any lesson";
  const tested = setup.test
    ? describeFiles(setup.test)
    : `the ${percent(1 - setup.split)} held out`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>papersort evaluation of ${source}</title>
<style>${STYLE}</style>
</head>
<body><main>
<header><p class="brand">papersort</p><h1>Evaluation of <bdi>${source}</bdi></h1>
<p class="lead">Tested on <bdi>${tested}</bdi>.</p>
${headlines(evaluation)}
${warnings.map((warning) => html`<p class="warning">${warning}</p>`)}</header>
${methodsSection(evaluation)}
${setsSection(evaluation)}
${levelsSection(evaluation)}
${coverageSection(methods, findings)}
<div class="pair">${reliabilitySection(methods, findings)}${evaluation.train > 0 && learningSection(methods, findings)}</div>
${fieldsSection(methods, findings)}
${labelsSection(evaluation)}
${confusionSection(evaluation)}
${settingsSection(report)}
</main></body>
</html>
`.markup;
}

/** Without their folders, since a report gets passed around. */
function describeFiles(paths: string[]): string {
  const names = paths.map((path) => (path === "-" ? "standard input" : basename(path)));
  const more = names.splice(MOST_FILES_NAMED).length;
  return (names.join(", ") || "standard input") + (more > 0 ? ` and ${more} more` : "");
}

function headlines({ train, test, results }: Evaluation): Markup {
  const best = results.reduce((a, b) => (b.accuracy > a.accuracy ? b : a));
  const supports = best.labels.map(({ support }) => support).filter((support) => support > 0);
  const figures = [
    [
      percent(best.accuracy, 1),
      `${results.length > 1 ? "best accuracy" : "accuracy"}, by ${best.method}`,
    ],
    [percent(supports.reduce((a, b) => Math.max(a, b)) / test, 1), "are in the largest label"],
    [count(train), "papers learned"],
    [count(test), "papers tested"],
    [count(supports.length), "labels tested"],
  ];
  const items = figures.map(([figure, meaning]) => html`<li><b>${figure}</b> ${meaning}</li>`);
  return html`<ul class="headlines">${items}</ul>`;
}

function settingsSection({ evaluation, setup }: Report): Markup {
  const { taxonomy, hashBits, without, project, projectDensity, multiLabel } = setup.settings;
  const { minConfidence, termSettings, labels, from } = setup;
  const stopWords = termSettings?.stopWords.length;
  const features = [
    `taxonomy ${taxonomy}`,
    `${hashBits} hash bits`,
    multiLabel && "multi-label",
    labels && `${count(labels.length)} declared labels`,
    from && `on top of ${basename(from)}`,
    without.length > 0 && `without ${without.join(", ")}`,
    project !== null && `projected to ${count(project)} dimensions, density ${projectDensity}`,
  ];
  const batchMethods = evaluation.results.map(
    ({ method, options }) =>
      options &&
      html`<dt>${method}</dt><dd><code>${asFlags(options)} --features ${termSettings?.features}</code>
on ${count(options.terms)} terms${!!stopWords && `, less ${count(stopWords)} more stop words`}</dd>`,
  );
  const threshold =
    !!minConfidence &&
    html`<dt>Threshold</dt><dd><code>--min-confidence ${String(minConfidence)}</code> holds for the
methods' scores, the labels and the confusion. The charts and the fields count every answer.</dd>`;
  return section(
    "settings",
    "Settings",
    "What the figures were measured with.",
    html`<dl><dt>Features</dt><dd>${features.filter(Boolean).join("; ")}</dd>${batchMethods}${threshold}</dl>`,
  );
}
