import { lineChart, shareAxis } from "./chart.js";
import type { Cut, Findings } from "./findings.js";
import {
  cell,
  count,
  html,
  type Markup,
  methodName,
  percent,
  roughShare,
  score,
  section,
  table,
} from "./html.js";

const THRESHOLDS = [0, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];
/** Below this coverage, accuracy rests on too few papers to draw. */
const LEAST_COVERAGE = 0.05;
const COVERAGE_STEP = 0.005;
/** The accuracy of a smaller bin is mostly chance. */
const FEWEST_IN_BIN = 10;

export function reliabilitySection(methods: string[], findings: Findings): Markup {
  const lines = findings.methods.map(({ reliability }, i) => {
    const all = reliability.reduce((sum, { papers }) => sum + papers, 0);
    const fewest = Math.min(FEWEST_IN_BIN, all / reliability.length);
    const points = reliability
      .filter(({ papers }) => papers >= fewest)
      .map(({ confidence, accuracy, papers }) => ({
        x: confidence,
        y: accuracy,
        radius: 1.5 + 7 * Math.sqrt(papers / all),
        note: `${count(papers)} answers, ${percent(confidence)} sure and ${percent(accuracy)} right`,
      }));
    return { method: methods[i]!, points };
  });
  return section(
    "reliability",
    "Reliability",
    "On the dashed line, answers given with 80% confidence are right 80% of the time. Below it a method is too sure.",
    lineChart({
      description: "Accuracy against confidence, for each method",
      x: shareAxis("Confidence"),
      y: shareAxis("Accuracy"),
      lines,
      diagonal: true,
    }),
  );
}

export function learningSection(methods: string[], { learning }: Findings): Markup {
  const lines = methods.map((method, i) => ({
    method,
    points: learning.points.map(({ papers, accuracies }) => ({
      x: Math.log(papers),
      y: accuracies[i]!,
      note: `${score(accuracies[i]!)} after ${count(papers)} papers`,
    })),
  }));
  const ticks = learning.points.map(({ papers }) => Math.log(papers));
  const format = (tick: number) => count(Math.round(Math.exp(tick)));
  const accuracies = learning.points.flatMap((point) => point.accuracies);
  return section(
    "learning",
    "Learning curve",
    `Accuracy on ${count(learning.tested)} test papers after learning part of the training papers. While a line still climbs, more labelled papers will pay.`,
    lineChart({
      description: "Accuracy against the number of papers learned, for each method",
      x: { title: "Papers learned", from: ticks[0]!, to: ticks.at(-1)!, ticks, format },
      y: shareAxis("Accuracy", accuracies),
      lines,
    }),
  );
}

export function coverageSection(methods: string[], findings: Findings): Markup {
  const lines = findings.methods.map(({ cuts }, i) => ({
    method: methods[i]!,
    points: thin(cuts).map(({ coverage, accuracy, confidence }, place, all) => ({
      x: coverage,
      y: accuracy,
      note:
        place === 0 || place === all.length - 1
          ? `--min-confidence ${confidence} answers ${roughShare(coverage)}, with accuracy ${score(accuracy)}`
          : undefined,
    })),
  }));
  const accuracies = lines.flatMap(({ points }) => points.map(({ y }) => y));
  const chart = lineChart({
    description: "Accuracy of the answers against the share of papers answered, for each method",
    x: shareAxis("Papers answered"),
    y: shareAxis("Accuracy of the answers", accuracies),
    lines,
  });
  const rows = THRESHOLDS.map((threshold) => ({
    heading: String(threshold),
    cells: findings.methods.map(({ cuts }) => {
      const cut = cuts.findLast(({ confidence }) => confidence >= threshold);
      return cell(
        cut ? html`${score(cut.accuracy)} <small>${roughShare(cut.coverage)}</small>` : "–",
      );
    }),
  }));
  return section(
    "coverage",
    "Accuracy against coverage",
    html`Where to set <code>--min-confidence</code>: a higher value answers fewer papers, and more of its answers are right. The table gives that accuracy, and beside it the share answered.`,
    html`<div class="pair">${chart}${table(["From", ...methods.map(methodName)], rows)}</div>`,
  );
}

/** As many cuts as the chart can show. */
function thin(cuts: Cut[]): Cut[] {
  const kept: Cut[] = [];
  let next = LEAST_COVERAGE;
  for (const cut of cuts) {
    if (cut.coverage < next && cut !== cuts.at(-1)) continue;
    kept.push(cut);
    next = cut.coverage + COVERAGE_STEP;
  }
  return kept;
}
