import type { Model } from "../../shared/model/model.js";
import { Classifier } from "./classifier.js";
import type { ClassifyOptions } from "./options.js";

/** Keeps one classifier, with all that it has cached, for as long as the model stays the same. */
export class CurrentClassifier {
  readonly #defaults: ClassifyOptions;
  #classifier: Classifier | undefined;

  constructor(defaults: ClassifyOptions = {}) {
    this.#defaults = defaults;
  }

  of(model: Model): Classifier {
    if (this.#classifier?.model !== model) this.#classifier = new Classifier(model, this.#defaults);
    return this.#classifier;
  }
}
