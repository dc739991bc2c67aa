import { expect, test } from "vitest";
import { allWords, contentWords } from "../../shared/text/words.js";

test.each([
  ["Caf&eacute; &amp; cr&#232;me &amp;amp; tea", "cafe creme tea"],
  ["H<sub>2</sub>O in <i>E. coli</i>", "h2o in e coli"],
  ['<jats:p>One</jats:p><jats:p id="x">two</jats:p>', "one two"],
  ["&lt;i&gt;Drosophila&lt;/i&gt;", "drosophila"],
  ["when x<b and c>d holds", "when x b and c d holds"],
  [
    String.raw`Bal\'azs Erd\H{o}s G{\"o}del Fran\c cois Garc\'{\i}a`,
    "balazs erdos godel francois garcia",
  ],
  [String.raw`Gau\ss{} {\O}re \L ukasz {\aa}ngstr\"om`, "gauss ore lukasz angstrom"],
  [String.raw`$\lambda$ \in \beta \cdot`, "lambda in beta cdot"],
  ["one#R##N#two#TAB#three", "one two three"],
  ["ÉRDŐS Straße İstanbul Łódź ﬁeld", "erdos strasse istanbul lodz field"],
  ["spin–orbit “coupling” soft\u00adware", "spin orbit coupling software"],
  ["量子力学 and 水", "量子 子力 力学 and 水"],
  ["양자 역학 भौतिकी", "양자 역학 भौतिकी"],
])("%s reads as %s", (text, words) => {
  expect(allWords(text).join(" ")).toBe(words);
});

test("content words leave out stop words and lone ASCII letters only", () => {
  expect(contentWords("The bill of a system with α interest")).toEqual([
    "bill",
    "system",
    "α",
    "interest",
  ]);
});
