import { button, byId, element, fill, onClick, onKeys, sayFailure, setText } from "../parts/dom.js";
import { bylineOf, choice, leafOf, nameOf } from "../parts/format.js";
import { pickLabels } from "../parts/picker.js";
import { get } from "../server/api.js";
import type { CollectedPaper, Listing, Questions } from "../server/shapes.js";
import { isMultiLabel } from "../server/status.js";
import { correct } from "./corrections.js";
import { onOverview } from "./overview.js";

/** The order is made anew after so many answers. */
const BATCH = 10;
const MOST_SKIPPED = 500;

const card = byId("question");
let queue: CollectedPaper[] = [];
let skipped: number[] = [];
let isBusy = false;

/** Takes no answer while the paper on show is not yet the next. */
async function step(work?: () => Promise<unknown>): Promise<void> {
  if (isBusy) return;
  isBusy = true;
  card.ariaBusy = "true";
  try {
    await work?.();
    await freshen();
    draw();
  } catch (error) {
    sayFailure("toast", error);
  } finally {
    isBusy = false;
    card.ariaBusy = "false";
  }
}

/** Gives the queue the latest guesses, and drops the papers that were labelled in the table. */
async function freshen(): Promise<void> {
  if (queue.length > 0) {
    const numbers = queue.map(({ number }) => number).join();
    queue = (await get<Listing>("v1/collection/papers", { numbers, source: "open" })).papers;
  }
  if (queue.length > 0) return;
  const query = { limit: BATCH, skip: skipped.join() };
  queue = (await get<Questions>("v1/collection/review", query)).papers;
}

function draw(): void {
  const [first] = queue;
  const hadFocus = card.contains(document.activeElement);
  const done = skipped.length > 0 ? "Only skipped papers are left." : "Every paper has your label.";
  setText("question-title", first ? nameOf(first.paper) : done);
  setText("question-byline", first ? bylineOf(first.paper) : "");
  setText("question-abstract", first?.paper.abstract ?? "");
  byId("skip").hidden = !first;
  const key = (name: string) => element("kbd", {}, name);
  const isSet = isMultiLabel() && first !== undefined && first.labels.length > 1;
  fill(
    "question-choices",
    first?.guesses.map((guess, i) => choice(guess, () => takeGuess(i), key(String(i + 1)))),
    isSet && button("chip none", accept, key("A"), first.labels.map(leafOf).join("; ")),
    first && button("chip none", pick, key("L"), "Other…"),
  );
  if (hadFocus) card.focus({ preventScroll: true });
}

function answer(labelsFor: (asked: CollectedPaper) => Promise<string[] | undefined> | string[]) {
  return step(async () => {
    const [asked] = queue;
    const labels = asked && (await labelsFor(asked));
    if (!asked || !labels?.length) return;
    const again = () => {
      queue.unshift(asked);
      step();
    };
    if (await correct({ ids: [asked.paper.id], labels, reviewed: true }, again)) queue.shift();
  });
}

const takeGuess = (place: number) =>
  answer(({ guesses }) => guesses.slice(place, place + 1).map(({ label }) => label));
const accept = () => answer(({ labels }) => labels);
const pick = () =>
  answer(({ paper, guesses }) =>
    pickLabels({ heading: "Label this paper", about: nameOf(paper), guesses }),
  );
const skip = () =>
  step(async () => {
    skipped = [...skipped, ...queue.splice(0, 1).map(({ number }) => number)].slice(-MOST_SKIPPED);
  });

onClick("skip", skip);
onKeys(card, {
  1: () => takeGuess(0),
  2: () => takeGuess(1),
  3: () => takeGuess(2),
  a: accept,
  l: pick,
  Enter: pick,
  s: skip,
});

onOverview(({ papers }, changed) => {
  if (changed.files) [queue, skipped] = [[], []];
  // The choices must not change under the user's fingers.
  const isInUse = queue.length > 0 && card.matches(":focus-within, :hover");
  if (papers > 0 && changed.labels && !isInUse) step();
});
