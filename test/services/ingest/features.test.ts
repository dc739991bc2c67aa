import fc from "fast-check";
import { murmur3 } from "murmurhash-js";
import { expect, test } from "vitest";
import { Featurizer } from "../../../services/ingest/features/featurizer.js";
import { KINDS } from "../../../shared/features.js";
import { newSettings } from "../../../shared/settings.js";
import { allWords, contentWords } from "../../../shared/text/words.js";
import { featuresOf, listFeatures } from "../../support/papers.js";

/** The recipe, slowly, on strings. Names must come with the given name first. */
function slowFeatures({ title = "", abstract = "", venue = "", authors = [], keywords = [] }) {
  const phrase = (text) => allWords(text).join(" ");
  const words = contentWords(title);
  const names = authors.map(phrase).filter(Boolean).slice(0, 50);
  const paired = names.slice(0, 10);
  const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  const texts = {
    keyword: [...words, ...keywords.map(phrase)],
    author: names,
    pair: paired.flatMap((a, i) =>
      paired
        .slice(i + 1)
        .filter((b) => b !== a)
        .map((b) => [a, b].sort(byBytes).join("+")),
    ),
    venue: [phrase(venue)],
    abstract: contentWords(abstract),
    bigram: words.slice(1).map((word, i) => `${words[i]} ${word}`),
    stem: words.map((word) => [...word].slice(0, 5).join("")),
    "venue-word": contentWords(venue),
    dimension: [],
  };
  return KINDS.flatMap((kind, k) =>
    [...new Set(texts[kind].filter(Boolean))].map((text) => ({
      kind,
      hash: murmur3(Buffer.from(text).toString("latin1"), k + 1),
      text,
    })),
  );
}

function textsOf(paper, kind) {
  return listFeatures(featuresOf(paper))
    .filter((feature) => feature.kind === kind)
    .map((feature) => feature.text);
}

test("the byte path agrees with the slow recipe on any text", () => {
  const piece = fc.oneof(
    fc.constantFrom(
      "The",
      "of",
      "Quark",
      "a",
      "7",
      "Erdős",
      "量子力学",
      "&amp;",
      "<i>",
      "\\'e",
      "\n",
    ),
    fc.string({ maxLength: 12 }),
    fc.string({ unit: "binary", maxLength: 4 }),
  );
  const text = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(" "));
  const name = fc
    .array(piece, { maxLength: 3 })
    .map((parts) => parts.join(" ").replaceAll(",", ""));
  const paper = fc.record({
    title: text,
    abstract: text,
    venue: text,
    authors: fc.array(name, { maxLength: 60, size: "max" }),
    keywords: fc.array(text, { maxLength: 3 }),
  });
  const property = fc.property(paper, (paper) => {
    expect(listFeatures(featuresOf(paper))).toEqual(slowFeatures(paper));
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test("every character is folded alike when the kernel has learned it, beside any other", () => {
  const letters = Array.from({ length: 0xffff - 0x7f }, (_, i) => String.fromCharCode(0x80 + i));
  const around = ["a", "Σ", "\u0301", "\u1161", "\u3099", "量", "=", "é"];
  const wrong = letters.filter((letter, i) => {
    const other = around[i % around.length];
    // The first text teaches it.
    return [`x${letter}y`, `x${letter}y`, `${other}${letter}${letter}${other}`].some(
      (venue) => textsOf({ venue }, "venue").join() !== allWords(venue).join(" "),
    );
  });
  expect(wrong).toEqual([]);
});

test("the kernel misses no markup, wherever it stands", () => {
  const piece = fc.constantFrom(
    ..."\\\\\\&<>#{}/;'\"`^~=. oOlLijcHvRNé1",
    ...["ss", "AE", "oe", "aa", "mu", "amp", "TAB", "sub", "233", "x".repeat(13)],
  );
  const property = fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
    const venue = pieces.join("");
    expect(textsOf({ venue }, "venue").join()).toBe(allWords(venue).join(" "));
  });
  fc.assert(property, { seed: 5, numRuns: 20_000 });
});

test("words of every length get their own hash, at every place among others", () => {
  for (let shift = 0; shift < 4; shift++) {
    const words = Array.from({ length: 70 }, (_, i) => "abcdefghij".repeat(8).slice(0, i + 1));
    const paper = { abstract: words.slice(shift).join(" ") };
    expect(listFeatures(featuresOf(paper))).toEqual(slowFeatures(paper));
  }
});

test("a very long abstract, and a short paper after it, come out whole", () => {
  const abstract = Array.from({ length: 9000 }, (_, i) => `w${i % 5000}`).join(" ");
  for (const paper of [{ title: "w1 w2", abstract }, { title: "w1 w1 w3" }]) {
    expect(listFeatures(featuresOf(paper))).toEqual(slowFeatures(paper));
  }
});

// Stored hashes cannot be migrated. If this fails, the change needs a new recipe beside this one.
test("recipe 1 gives the features that it always gave", () => {
  const paper = {
    title: "The Erd\\H{o}s–Rényi model of <i>random</i> graphs in 量子力学",
    abstract: "We bound a system's interest &amp; bill.#R##N#It is 3 times α.",
    authors: ["Bal\\'azs, C.", "Ada  BYRON", "King, Jr., Martin"],
    venue: "Phys. Rev. D",
    keywords: ["Theory of Graphs"],
  };
  const lines = listFeatures(featuresOf(paper)).map((f) => `${f.kind} ${f.hash} ${f.text}`);
  expect(lines).toMatchInlineSnapshot(`
    [
      "keyword 1938103792 erdos",
      "keyword 2802668299 renyi",
      "keyword 2045356830 model",
      "keyword 4241256261 random",
      "keyword 2327401493 graphs",
      "keyword 3299948902 量子",
      "keyword 2311756125 子力",
      "keyword 3754499989 力学",
      "keyword 3471770798 theory of graphs",
      "author 1549559137 c balazs",
      "author 218071463 ada byron",
      "author 2443367069 martin king jr",
      "pair 3748977933 ada byron+c balazs",
      "pair 3802475786 c balazs+martin king jr",
      "pair 3556973615 ada byron+martin king jr",
      "venue 1550952061 phys rev d",
      "abstract 3461809160 bound",
      "abstract 3600507334 system",
      "abstract 745346495 interest",
      "abstract 3017328086 bill",
      "abstract 3996388386 times",
      "abstract 684641014 α",
      "bigram 3259821678 erdos renyi",
      "bigram 3886753037 renyi model",
      "bigram 3311545036 model random",
      "bigram 1104363763 random graphs",
      "bigram 1508773073 graphs 量子",
      "bigram 3071371615 量子 子力",
      "bigram 1032338266 子力 力学",
      "stem 1629118796 erdos",
      "stem 13842640 renyi",
      "stem 4264735733 model",
      "stem 2501491854 rando",
      "stem 3343059997 graph",
      "stem 3835610582 量子",
      "stem 3412773555 子力",
      "stem 4229677796 力学",
      "venue-word 578781087 phys",
      "venue-word 121212917 rev",
    ]
  `);
});

test("one person is one author, however the name is written", () => {
  const authors = ["Erd\\H{o}s, Paul", "Paul Erdős", "PAUL ERDOS"];
  expect(textsOf({ authors }, "author")).toEqual(["paul erdos"]);
  expect(textsOf({ authors }, "pair")).toEqual([]);
});

test("--without leaves out just its kinds", () => {
  const paper = {
    id: "a",
    title: "Quark masses",
    abstract: "On lattices",
    authors: ["A B", "C D"],
  };
  const featurizer = new Featurizer(newSettings({ without: ["abstract", "keyword"] }));
  expect(listFeatures(featurizer.extract(paper, true))).toEqual(
    slowFeatures(paper).filter(({ kind }) => kind !== "abstract" && kind !== "keyword"),
  );
});

test("with few hash bits, features that collide count once", () => {
  const abstract = Array.from({ length: 3000 }, (_, i) => `w${i}`).join(" ");
  const record = new Featurizer(newSettings({ hashBits: 8 })).extract({ id: "a", abstract });
  const hashes = listFeatures(record).map(({ hash }) => hash);
  expect(hashes.sort((a, b) => a - b)).toEqual(Array.from({ length: 256 }, (_, i) => i * 2 ** 24));
});
