import type { Example } from "../../../shared/features.js";
import { CHANNELS } from "../../../shared/model/blend/channels.js";
import { RECALL_VIEW, recall } from "../../../shared/model/blend/recall.js";
import { SHORTLIST_LENGTH, Shortlist } from "../../../shared/model/blend/shortlist.js";
import { VIEWS, writeSizeViews } from "../../../shared/model/blend/views.js";
import {
  type BlendWeights,
  declaredLabels,
  GROUPS,
  type Group,
} from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { hasWords } from "../../../shared/model/meaning/embedder.js";
import { VECTOR_LENGTH } from "../../../shared/model/meaning/layout.js";
import { MeaningViews, type Target } from "../../../shared/model/meaning/views.js";
import { addDenseViews } from "./dense-views.js";
import { FitKernel } from "./fit-kernel.js";
import type { Shown } from "./shown.js";
import { type JudgedPaper, type Subject, subjectsOf } from "./subjects.js";

/** Sample papers, each seen with itself taken out of the counts and out of the sums of meaning. */
export interface HeldOut {
  kernel: FitKernel;
  /** Those that any paper has. A label's values are their views, in this order. */
  groups: Group[];
  /** The values that each label has. */
  width: number;
  /** The most labels that a paper has values for. */
  labelCount: number;
  papers: Subject[];
}

/** A held-out paper after a stage of the fit. */
export interface ScoredPaper extends JudgedPaper {
  scores: Float64Array;
}

/** `start` tells which groups and which meaning the blend has. `vectors` spares work, and may lack papers. */
export function holdOut(
  counts: RankedCounts,
  start: BlendWeights,
  sample: readonly Shown[],
  vectors: ReadonlyMap<Example, Float32Array> = new Map(),
): HeldOut {
  const subjects = subjectsOf(counts, start, sample);
  const groups = GROUPS.filter((group, place) => {
    if (place >= CHANNELS.length) return group === "label" || start.meaning !== undefined;
    return subjects.some(({ lists }) => lists[place + 1]! > lists[place]!);
  });
  const writer = new ValueWriter(counts, start, groups);
  for (const paper of subjects) writer.write(paper, vectors.get(paper.shown.example));
  const { kernel, width, labelCount, columns } = writer;
  if (!start.shortlist) addDenseViews(kernel, counts, subjects, columns, start.priorFloor);
  const papers = subjects.filter(({ known, ranks }) => known > 0 && ranks.length > 0);
  return { kernel, groups, width, labelCount, papers };
}

/** Writes all the values that are worked out a paper at a time. */
class ValueWriter {
  readonly kernel = new FitKernel();
  readonly width: number;
  readonly labelCount: number;
  /** Where each channel's views lie among a label's values, or less than 0 if no paper has it. */
  readonly columns: number[];
  readonly #counts: RankedCounts;
  readonly #meaningColumn: number;
  readonly #meaning: MeaningViews | undefined;
  readonly #shortlist: Shortlist | undefined;
  readonly #whole = new Float32Array(VECTOR_LENGTH);
  readonly #partial = new Float32Array(VECTOR_LENGTH);

  constructor(counts: RankedCounts, start: BlendWeights, groups: Group[]) {
    this.width = groups.length * VIEWS;
    this.columns = CHANNELS.map((channel) => groups.indexOf(channel) * VIEWS);
    this.#counts = counts;
    this.#meaningColumn = groups.indexOf("ridge") * VIEWS;
    this.#meaning = start.meaning && new MeaningViews(start.meaning, counts.labels);
    this.#shortlist = start.shortlist ? new Shortlist(counts, declaredLabels(start)) : undefined;
    this.labelCount = start.shortlist ? SHORTLIST_LENGTH : counts.labels.length;
    this.kernel.call.setShape(this.labelCount, this.width);
  }

  write(paper: Subject, knownVector: Float32Array | undefined): void {
    const { kernel, width } = this;
    const shortlist = this.#shortlist;
    const meaning = this.#meaningOf(paper, knownVector);
    const isMeant = meaning !== undefined && hasWords(meaning.vector);
    paper.known += Number(isMeant);
    if (shortlist) {
      shortlist.rows.read(paper.lists, paper);
      shortlist.choose(isMeant ? meaning : undefined);
      paper.ranks = shortlist.ranks;
      paper.known += shortlist.rows.features.length;
    }

    const { ranks, own } = paper;
    paper.truths = own.map((rank) => ranks.indexOf(rank)).filter((place) => place >= 0);
    paper.truthsAt = kernel.putTruths(paper.truths);
    paper.values = kernel.call.allocateZeros(4 * ranks.length * width);
    const to = kernel.floats;
    const start = paper.values >> 2;
    const target = (column: number): Target => ({ to, at: start + column, stride: width });

    shortlist?.addViews(target(0), this.columns);
    if (meaning) {
      const leftOut = { vector: meaning.learned, labels: own };
      meaning.views.write(meaning.vector, ranks, target(this.#meaningColumn), leftOut);
    }
    const recalled = recall(this.#counts, paper.shown.features, own);
    for (let place = 0; place < ranks.length; place++) {
      const rank = ranks[place]!;
      const papers = this.#counts.labels[rank]!.papers - Number(own.includes(rank));
      const at = start + (place + 1) * width - VIEWS;
      writeSizeViews(papers, to, at);
      to[at + RECALL_VIEW] = recalled?.get(rank) ?? 0;
    }
  }

  #meaningOf({ shown: { example, features } }: Subject, known: Float32Array | undefined) {
    const views = this.#meaning;
    if (!views) return undefined;
    const learned = known ?? this.#whole;
    if (!known) views.embed(example.features, learned);
    if (features === example.features) return { views, learned, vector: learned };
    views.embed(features, this.#partial);
    return { views, learned, vector: this.#partial };
  }
}
