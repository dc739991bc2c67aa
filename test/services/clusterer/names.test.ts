import { expect, test } from "vitest";
import { phrasesOf } from "../../../services/clusterer/names/phrases.js";
import { nameFromTitle, nameTopic } from "../../../services/clusterer/names/topic-name.js";

const name = (titles, words = []) => nameTopic(titles, words, () => 1);

test.each([
  ["On spinning black holes", ["holes", "black holes", "spinning black holes"]],
  ["A Novel Approach to DNA Repair", ["repair", "DNA repair"]],
  ["Soil Erosion using Drones", ["erosion", "soil erosion", "drones"]],
  [
    "Erosion of soils: Lessons from upland Peru",
    ["erosion", "soils", "lessons", "Peru", "upland Peru"],
  ],
  ["SOIL EROSION: A REVIEW", ["erosion", "soil erosion"]],
  ["Data analysis of $\\alpha x$ Yang-Mills theory", ["Yang-Mills theory"]],
  ["Learning-based sentiment analysis, 2020", ["sentiment analysis"]],
  ["Estudio de la educación física en México", ["física", "educación física", "México"]],
  ["L'école et l’État", ["école", "État"]],
  ["<i>Влияние</i> на почвы и воды", ["влияние", "почвы", "воды"]],
])("the phrases of %s", (title, expected) => {
  expect(phrasesOf(title).map(({ text }) => text)).toEqual(expected);
});

test("a name has the commonest phrases, each word once, as running text spells them", () => {
  const titles = [
    "Mergers of black holes in Andromeda",
    "Black Holes and Dark Matter",
    "Dark Matter in Andromeda",
    "Around a black hole",
    "Holes",
  ];
  expect(name(titles)).toBe("Black holes, dark matter, Andromeda");
});

test("a phrase that is as common elsewhere is passed over", () => {
  const titles = ["Patients with glaucoma", "Glaucoma in patients"];
  expect(nameTopic(titles, [], (word) => Number(word === "glaucoma"))).toMatch(/^Glaucoma$/);
});

test("a small first letter that matters is kept", () => {
  expect(name(["Safety of mRNA vaccines", "Making mRNA vaccines"])).toBe("mRNA vaccines");
});

test("without a shared phrase, the words and then a title stand in", () => {
  expect(name(["量子计算的进展", "量子通信"], ["量子", "通信"])).toBe("量子, 通信");
  expect(name(["Introduction", "Introduction"])).toBe("Introduction");
  expect(nameFromTitle(null, ["quark"])).toBe("Quark");
});
