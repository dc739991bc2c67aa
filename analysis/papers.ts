import type { Conversion } from "../pipeline/reading/reader.js";
import { Featurizer } from "../services/ingest/features/featurizer.js";
import type { RetractionEvent } from "../shared/events.js";
import type { PaperFeatures } from "../shared/features.js";
import { murmur3Text } from "../shared/murmur.js";
import type { IdentifiedPaper } from "../shared/paper.js";
import type { FeatureSettings } from "../shared/settings.js";
import { contentWords } from "../shared/text/words.js";
import { TermExtractor, type TermSettings, type Terms } from "./vectors/terms.js";

const FIELDS = ["title", "abstract", "authors", "venue", "keywords"] as const;
const NOTHING = new Uint32Array();

/** A paper in the forms that were asked for. The others are empty. */
export interface CorpusPaper extends PaperFeatures {
  terms: Terms;
  /** The distinct words of title and abstract, with spaces between. */
  words: string;
  /** Those that it has, such as "title, venue". */
  fields: string;
  /** Equal for papers with the same content, whatever their ids and labels. */
  fingerprint: number;
}

export interface Forms {
  features?: boolean;
  terms?: TermSettings;
  words?: boolean;
}

export const PAPERS: Conversion<
  { settings: FeatureSettings; forms: Forms },
  CorpusPaper | RetractionEvent
> = {
  script: "dist/analysis/papers-thread.js",
  prepare({ settings, forms }) {
    const convert = paperConverter(settings, forms);
    return (record) => (record.type === "paper" ? convert(record.paper) : record);
  },
};

export function paperConverter(settings: FeatureSettings, forms: Forms) {
  const featurizer = forms.features ? new Featurizer(settings) : undefined;
  const extractor = forms.terms && new TermExtractor(forms.terms);
  return (paper: IdentifiedPaper): CorpusPaper => ({
    type: "paper",
    id: paper.id,
    labels: paper.labels ?? [],
    title: paper.title ?? "",
    features: featurizer?.extract(paper).features ?? NOTHING,
    terms: extractor?.extract(paper) ?? NOTHING,
    words: forms.words ? distinctWords(paper) : "",
    fields: FIELDS.filter((field) => paper[field]?.length).join(", "),
    fingerprint: fingerprintOf(paper),
  });
}

function distinctWords({ title = "", abstract = "" }: IdentifiedPaper): string {
  return [...new Set([...contentWords(title), ...contentWords(abstract)])].join(" ");
}

/** 53 bits, all that a number holds exactly. */
function fingerprintOf(paper: IdentifiedPaper): number {
  const content = FIELDS.map((field) => paper[field]).join("\n");
  const folded = content.toLowerCase();
  return murmur3Text(folded, 1) * 2 ** 21 + (murmur3Text(folded, 2) >>> 11);
}
