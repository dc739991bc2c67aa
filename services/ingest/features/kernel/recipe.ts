// Makes a paper's features of the words of its fields. What it gives for a paper can never change.

import { Kind } from "../../../../shared/kernel/features";
import { addAuthors, addPairs, startAuthors } from "./authors";
import { features, startKind, startList } from "./feature-list";
import { keepContentWords } from "./stop-words";
import { addBigrams, addPhrase, addStems, addWords } from "./word-features";

/** Stands for the words of a field that the paper does not have. */
const NO_FIELD: usize = 0;

/** A bit for each kind that is wanted. */
let kinds: u32 = 0;
let title: usize = 0;

/** Keywords and authors follow, and then `finishPaper`. */
export function startPaper(wanted: u32, hashBits: u32, titleWords: usize): void {
  kinds = wanted;
  title = titleWords;
  startList(Kind.Count + 1, hashBits);
  startAuthors();
  keepContentWords(title, Kind.Keyword);
  if (begin(Kind.Keyword)) addWords(title);
}

export function takeKeyword(words: usize): void {
  if (isWanted(Kind.Keyword)) addPhrase(words);
}

/** Gives the address of the features. */
export function finishPaper(abstract: usize, venue: usize): usize {
  if (begin(Kind.Author)) addAuthors();
  if (begin(Kind.Pair)) addPairs();
  // A phrase keeps all its words: "Phys. Rev. D" is not "Phys. Rev. B".
  if (begin(Kind.Venue) && venue !== NO_FIELD) addPhrase(venue);
  addContentWords(Kind.Abstract, abstract);
  if (begin(Kind.Bigram)) addBigrams(title);
  if (begin(Kind.Stem)) addStems(title);
  addContentWords(Kind.VenueWord, venue);
  startKind(Kind.Count);
  return features;
}

function addContentWords(kind: Kind, words: usize): void {
  if (!begin(kind) || words === NO_FIELD) return;
  keepContentWords(words, kind);
  addWords(words);
}

/** Tells whether the kind is wanted. */
function begin(kind: Kind): bool {
  startKind(kind);
  return isWanted(kind);
}

function isWanted(kind: Kind): bool {
  return (kinds & (1 << kind)) !== 0;
}
