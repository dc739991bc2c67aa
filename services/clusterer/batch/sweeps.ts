import type { ClusterSettings } from "../settings.js";
import type { Corpus } from "./corpus.js";
import { Mixture } from "./mixture.js";

const SWEEPS = 20;
/** The first go by words alone: meaning would keep alive many shards of one subject. */
const WORD_SWEEPS = 2;
/** The last take the best topic, and draw none. */
const GREEDY_SWEEPS = 3;

/**
 * Turns DRV groups into topics by collapsed Gibbs sampling of a Dirichlet-multinomial mixture
 * (Yin and Wang 2014), with meaning added. Each sweep takes every title out of its cluster and
 * puts it where it fits; most clusters empty out.
 *
 * For a given number of topics it starts from one cluster instead, and splits clusters to make up
 * that number, before each sweep and after the last.
 */
export function sweepIntoTopics(
  corpus: Corpus,
  groups: Int32Array,
  settings: ClusterSettings,
  onProgress?: (share: number) => void,
): Int32Array {
  const wanted = settings.topics === "auto" ? undefined : settings.topics;
  const mixture = new Mixture(corpus, wanted ? new Int32Array(corpus.size) : groups, settings);
  for (let sweep = wanted ? WORD_SWEEPS : 0; sweep < SWEEPS; sweep++) {
    if (wanted) mixture.splitInto(wanted);
    if (sweep <= WORD_SWEEPS) mixture.recount({ withMeaning: sweep === WORD_SWEEPS });
    mixture.sweep({ isGreedy: sweep >= SWEEPS - GREEDY_SWEEPS });
    onProgress?.((sweep + 1) / SWEEPS);
  }
  mixture.joinRepeats();
  if (wanted) mixture.splitInto(wanted);
  return mixture.result();
}
