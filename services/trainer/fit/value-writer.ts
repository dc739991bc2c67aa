import { type Example, type Features, KINDS } from "../../../shared/features.js";
import { CHANNELS, ChannelReader, COUNTED_KINDS } from "../../../shared/model/blend/channels.js";
import { absentFields, fieldBit } from "../../../shared/model/blend/fields.js";
import { RECALL_VIEW, recall } from "../../../shared/model/blend/recall.js";
import { SHORTLIST_LENGTH, Shortlist } from "../../../shared/model/blend/shortlist.js";
import { VIEWS, writeSizeViews } from "../../../shared/model/blend/views.js";
import {
  type BlendWeights,
  declaredLabels,
  type Group,
} from "../../../shared/model/blend/weights.js";
import type { RankedCounts } from "../../../shared/model/counts/ranked.js";
import { hasWords, hidesWords } from "../../../shared/model/meaning/embedder.js";
import { VECTOR_LENGTH } from "../../../shared/model/meaning/layout.js";
import { MeaningViews } from "../../../shared/model/meaning/views.js";
import { foldLabel } from "../../../shared/paper.js";
import { addDenseViews } from "./dense-views.js";
import { FitKernel } from "./fit-kernel.js";
import { type HeldPaper, PaperList, placesAmong } from "./paper-list.js";
import type { Shown } from "./shown.js";
import type { Summed } from "./sum-meaning.js";

const TITLE = fieldBit("title");

/** Works out held-out papers' values: the views of some groups, on each label. */
export class ValueWriter {
  readonly #kernel: FitKernel;
  /** Where each channel's views lie among a label's values, or less than 0 if no paper has it. */
  readonly #columns: number[];
  readonly #start: BlendWeights;
  readonly #summed: ReadonlyMap<Example, Summed>;
  readonly #counts: RankedCounts;
  readonly #ranks: Int32Array;
  readonly #rankOf: Map<string, number>;
  /** By rank. A label's only paper could never be got right, and would teach distrust of all evidence. */
  readonly #outlives: boolean[];
  /** By rank: the size views as other labels' papers see them, and as its own do. */
  readonly #sizes: Float32Array;
  readonly #channels: ChannelReader;
  readonly #learnedEnds = new Uint32Array(CHANNELS.length);
  readonly #meaningColumn: number;
  readonly #meaning: MeaningViews | undefined;
  readonly #shortlist: Shortlist | undefined;
  readonly #whole = new Float32Array(VECTOR_LENGTH);
  readonly #partial = new Float32Array(VECTOR_LENGTH);

  constructor(
    counts: RankedCounts,
    start: BlendWeights,
    groups: Group[],
    summed: ReadonlyMap<Example, Summed>,
  ) {
    const { labels } = counts;
    const declared = new Set(declaredLabels(start).map(foldLabel));
    const labelCount = start.shortlist ? SHORTLIST_LENGTH : labels.length;
    this.#kernel = new FitKernel(labelCount, groups.length * VIEWS);
    this.#start = start;
    this.#summed = summed;
    this.#columns = CHANNELS.map((channel) => groups.indexOf(channel) * VIEWS);
    this.#counts = counts;
    this.#ranks = Int32Array.from(labels.keys());
    this.#rankOf = new Map(labels.map(({ key }, rank) => [key, rank]));
    this.#outlives = labels.map(({ key, papers }) => papers > 1 || declared.has(key));
    this.#sizes = new Float32Array(2 * VIEWS * labels.length);
    for (const [rank, { papers }] of labels.entries()) {
      writeSizeViews(papers, this.#sizes, 2 * rank * VIEWS);
      writeSizeViews(papers - 1, this.#sizes, (2 * rank + 1) * VIEWS);
    }
    this.#channels = new ChannelReader(start);
    this.#meaningColumn = groups.indexOf("ridge") * VIEWS;
    this.#meaning = start.meaning && new MeaningViews(start.meaning, labels);
    this.#shortlist = start.shortlist ? new Shortlist(counts, declaredLabels(start)) : undefined;
  }

  /** Those of the papers that can be judged. They take the place of any that were written before. */
  write(sample: readonly Shown[]): PaperList {
    const kernel = this.#kernel;
    kernel.clear();
    const papers: HeldPaper[] = [];
    for (const shown of sample) {
      const paper = this.#writePaper(shown);
      if (paper) papers.push(paper);
    }
    if (!this.#shortlist) {
      addDenseViews(new PaperList(kernel, papers), this.#counts, this.#columns, this.#start);
    }
    return new PaperList(
      kernel,
      papers.filter(({ address }) => kernel.call.knownOf(address) > 0),
    );
  }

  /** All but the dense views, which are quicker for many papers at once. */
  #writePaper({ example, hidden, weight }: Shown): HeldPaper | undefined {
    const kernel = this.#kernel;
    const summed = this.#summed.get(example);
    const { features } = example;
    const own = this.#ranksOf(example.labels);
    if (!own.some((rank) => this.#outlives[rank])) return undefined;
    const lists = this.#readLists(features, hidden);
    const meaning = this.#meaningOf(features, hidden, summed);
    const isMeant = meaning !== undefined && hasWords(meaning.vector);
    const shortlist = this.#shortlist;
    shortlist?.rows.read(lists, { own, learnedEnds: this.#learnedEnds });
    shortlist?.choose(isMeant ? meaning : undefined);
    const ranks = shortlist?.ranks ?? this.#ranks;
    if (ranks.length === 0) return undefined;

    const truths = shortlist ? placesAmong(ranks, own) : own;
    const address = kernel.putPaper(ranks.length, truths, weight);
    if (!shortlist) kernel.putLists(address, lists, this.#learnedEnds);
    const target = {
      to: kernel.floats,
      at: kernel.call.valuesOf(address) >> 2,
      stride: kernel.width,
    };
    shortlist?.addViews(target, this.#columns);
    this.#writeLabelViews(target.at, ranks, own, hidden & TITLE ? undefined : features);
    if (meaning) {
      target.at += this.#meaningColumn;
      meaning.views.findNeighbours(meaning.vector, ranks, summed?.neighbour);
      meaning.views.write(meaning.vector, ranks, target, { vector: meaning.learned, labels: own });
    }
    kernel.call.addKnown(address, Number(isMeant) + (shortlist?.rows.features.length ?? 0));
    return { address, ranks, own, truths, weight, absent: absentFields(features) | hidden };
  }

  #ranksOf(names: readonly string[]): number[] {
    const ranks: number[] = [];
    for (const name of names) {
      const rank = this.#rankOf.get(foldLabel(name));
      if (rank !== undefined) ranks.push(rank);
    }
    return ranks;
  }

  /** A title's word is in the abstracts' counts on this paper's account only if its abstract has it. */
  #readLists(features: Features, hidden: number): Features {
    const lists = this.#channels.read(features, hidden);
    for (let channel = 0; channel < CHANNELS.length; channel++) {
      this.#learnedEnds[channel] =
        channel < KINDS.length ? lists[channel + 1]! : putLearnedFirst(lists, channel, features);
    }
    return lists;
  }

  #meaningOf(features: Features, hidden: number, summed: Summed | undefined) {
    const views = this.#meaning;
    if (!views) return undefined;
    const learned = summed?.vector ?? this.#whole;
    if (!summed) views.embed(features, learned);
    if (!hidesWords(features, hidden)) return { views, learned, vector: learned };
    views.embed(features, this.#partial, hidden);
    return { views, learned, vector: this.#partial };
  }

  /** The group "label" is the last. `titled` is undefined if the title is hidden. */
  #writeLabelViews(start: number, ranks: Int32Array, own: number[], titled: Features | undefined) {
    const recalled = titled && recall(this.#counts, titled, own);
    const { floats, width } = this.#kernel;
    for (let place = 0; place < ranks.length; place++) {
      const rank = ranks[place]!;
      const at = start + (place + 1) * width - VIEWS;
      const sizes = VIEWS * (2 * rank + Number(own.includes(rank)));
      for (let view = 0; view < RECALL_VIEW; view++) floats[at + view] = this.#sizes[sizes + view]!;
      if (recalled) floats[at + RECALL_VIEW] = recalled.get(rank) ?? 0;
    }
  }
}

/** Gives where those of a channel's hashes end that the paper has in the kind that it reads. */
function putLearnedFirst(lists: Features, channel: number, features: Features): number {
  const kind = COUNTED_KINDS[channel]!;
  const start = features[kind]!;
  const end = features[kind + 1]!;
  let learnedEnd = lists[channel]!;
  for (let at = learnedEnd; at < lists[channel + 1]!; at++) {
    const hash = lists[at]!;
    const found = features.indexOf(hash, start);
    if (found < 0 || found >= end) continue;
    lists[at] = lists[learnedEnd]!;
    lists[learnedEnd++] = hash;
  }
  return learnedEnd;
}
