import { TOLERANCE } from "../weights.js";
import { Components } from "./components.js";
import { type Corpus, type Rows, rowOf } from "./corpus.js";
import { joinSimilar } from "./similarity-join.js";
import { findClustroids, VectorSum } from "./vectors.js";

/**
 * The second half of pVEPHC. Titles far from their group's clustroid leave it, and groups with
 * close clustroids merge. Gives each title the first title of its cluster.
 */
export function mergeGroups(
  corpus: Corpus,
  units: Float64Array,
  groups: Rows,
  threshold: number,
): Int32Array {
  const components = new Components(corpus.size);
  const centre = new VectorSum(corpus, units);
  const representatives: number[] = [];
  findClustroids(corpus, units, groups).forEach((clustroid, group) => {
    representatives.push(clustroid);
    centre.add(clustroid);
    for (const title of rowOf(groups, group)) {
      if (title === clustroid) continue;
      if (corpus.repeats[title]) components.join(title, title - 1);
      else if (centre.dot(title) >= threshold * (1 - TOLERANCE)) components.join(title, clustroid);
      else representatives.push(title);
    }
    centre.clear(clustroid);
  });
  // Single linkage cut at the threshold is the connected components of the edges that reach it.
  joinSimilar(corpus, units, representatives, threshold, components);
  return components.roots();
}
