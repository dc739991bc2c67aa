import { LineBuffer, literal } from "./line-buffer.js";
import * as population from "./population.js";

const { FIELDS, GROUP_MEMBERS, zipf } = population;
const BLOCK_BYTES = 256 * 1024;
/** Well above the longest paper. */
const PAPER_BYTES = 8192;
const GIVEN_NAMES = 8100;
/** Word numbers interleave the fields' vocabularies and, last, the common one. */
const VOCABULARIES = FIELDS.length + 1;

const FIELD_BY_PERCENT = Uint8Array.from(
  FIELDS.flatMap(({ percent }, field) => Array(percent).fill(field)),
);
const commonWordRank = zipf(population.COMMON_WORDS);
const fieldWordRank = zipf(population.FIELD_WORDS);
const phraseRank = zipf(population.PHRASES);
const venueRank = zipf(population.VENUES);
const groupRank = zipf(population.GROUPS);

const ID = literal('{"id":"');
const DASH = literal("-");
const TITLE = literal('","title":"');
const FIRST_AUTHOR = literal('","authors":[{"name":"');
const NEXT_AUTHOR = literal('"},{"name":"');
const YEAR = literal('"}],"year":');
const VENUE = literal(',"venue":"Journal of ');
const QUOTE = literal('"');
const FIRST_KEYWORD = literal(',"keywords":["');
const NEXT_KEYWORD = literal('","');
const END_OF_LIST = literal('"]');
const LABELS = FIELDS.map(({ name }) => literal(`,"fos":["${name}"]`));
const CITATIONS = literal(',"n_citation":');
const ABSTRACT = literal(',"abstract":"');
const END = literal(',"lang":"en"}\n');

/** MurmurHash3's finaliser, which maps 32-bit numbers one to one. */
function mix(number) {
  let x = Math.imul(number ^ (number >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

class PaperWriter {
  constructor({ seed, labelled, abstracts }) {
    this.seed = mix(seed + 1);
    this.labelled = labelled;
    this.abstracts = abstracts;
    this.out = new LineBuffer(BLOCK_BYTES + PAPER_BYTES);
    this.random = new Int32Array(2);
    this.field = 0;
  }

  /** Every draw comes from the seed and `index` alone, and no option shifts a later draw. */
  write(index) {
    const { out } = this;
    this.random[0] = mix(index ^ this.seed);
    this.random[1] = mix(mix(index) + this.seed);
    this.field = this.anyField();
    this.writeId(index);
    out.text(TITLE);
    this.writeWords(population.TITLE_WORDS);
    this.writeAuthors();
    out.text(YEAR);
    out.decimal(1970 + this.below(48));
    if (this.uniform() < population.VENUE_SHARE) {
      out.text(VENUE);
      out.capitalisedWord(this.fromPool(venueRank), 3);
      out.text(QUOTE);
    }
    this.writeKeywords();
    if (this.uniform() < this.labelled) out.text(LABELS[this.field]);
    out.text(CITATIONS);
    out.decimal(this.below(50));
    if (this.abstracts) {
      out.text(ABSTRACT);
      this.writeWords(population.ABSTRACT_WORDS);
      out.text(QUOTE);
    }
    out.text(END);
  }

  /** Shaped like a UUID. It ends in the index, so no two are alike. */
  writeId(index) {
    const { out } = this;
    out.text(ID);
    out.hex(this.bits(), 4);
    for (let group = 0; group < 3; group++) {
      out.text(DASH);
      out.hex(this.bits(), 2);
    }
    out.text(DASH);
    out.hex(this.bits(), 2);
    out.hex(index, 4);
  }

  writeWords(range) {
    const count = this.within(range);
    for (let i = 0; i < count; i++) {
      if (i > 0) this.out.space();
      const isCommon = this.uniform() < population.COMMON_WORD_SHARE;
      this.out.word(
        isCommon
          ? commonWordRank(this.uniform()) * VOCABULARIES + FIELDS.length
          : this.fromPool(fieldWordRank),
      );
    }
  }

  writeAuthors() {
    const { out } = this;
    const firstMember = this.fromPool(groupRank) * GROUP_MEMBERS;
    const team = 1 + this.below(2 ** GROUP_MEMBERS - 1);
    let opening = FIRST_AUTHOR;
    for (let member = 0; member < GROUP_MEMBERS; member++) {
      if ((team & (1 << member)) === 0) continue;
      out.text(opening);
      out.capitalisedWord((mix(firstMember + member) >>> 2) % GIVEN_NAMES, 2);
      out.space();
      out.capitalisedWord(firstMember + member, 3);
      opening = NEXT_AUTHOR;
    }
  }

  writeKeywords() {
    const { out } = this;
    const count = this.within(population.KEYWORDS);
    for (let i = 0; i < count; i++) {
      const phrase = this.fromPool(phraseRank);
      out.text(i === 0 ? FIRST_KEYWORD : NEXT_KEYWORD);
      out.word(mix(phrase) >>> 16);
      out.space();
      out.word(phrase);
    }
    if (count > 0) out.text(END_OF_LIST);
  }

  /** The number of an item in the pool of the paper's field, or of one that it borrows from. */
  fromPool(rankOf) {
    const field = this.uniform() < population.BORROWED_SHARE ? this.anyField() : this.field;
    return rankOf(this.uniform()) * VOCABULARIES + field;
  }

  anyField() {
    return FIELD_BY_PERCENT[this.below(100)];
  }

  within({ least, most }) {
    return least + this.below(most - least + 1);
  }

  below(limit) {
    return (this.uniform() * limit) | 0;
  }

  uniform() {
    return (this.bits() >>> 0) / 2 ** 32;
  }

  bits() {
    const { random } = this;
    random[0] += 0x9e3779b9 | 0;
    return mix(random[0] ^ random[1]);
  }
}

/**
 * OAG-shaped JSON Lines in blocks of whole lines. They are synthetic, so they say nothing about
 * accuracy. Each block is a buffer of its own.
 */
export function* generate({ papers, from = 0, seed = 1, labelled = 0.6, abstracts = false }) {
  const writer = new PaperWriter({ seed, labelled, abstracts });
  const { out } = writer;
  const end = from + papers;
  for (let index = from; index < end; ) {
    out.length = 0;
    while (index < end && out.length < BLOCK_BYTES) writer.write(index++);
    yield Buffer.from(out.bytes.subarray(0, out.length));
  }
}
