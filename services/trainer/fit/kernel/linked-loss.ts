import { add, addScaled, get, softmaxLoss, truthAt, truthCount } from "./vectors";

/**
 * One paper's log loss after the links, whose slopes it adds to `gradient`. Both that and
 * `parameters` hold the links, at `from * labels + to`, and then a bias for each label.
 */
export function addLinkedLoss(
  scores: usize,
  truths: usize,
  weight: f64,
  labels: i32,
  parameters: usize,
  gradient: usize,
  errors: usize,
): f64 {
  const rowBytes = 8 * labels;
  for (let to = 0; to < labels; to++) {
    store<f64>(errors + 8 * to, get(scores, to) + get(parameters + rowBytes * labels, to));
  }
  for (let from = 0; from < labels; from++) {
    addScaled(errors, parameters + rowBytes * from, get(scores, from), labels);
  }
  const loss = softmaxLoss(errors, labels, truths);
  const mass = weight * truthCount(truths);
  for (let to = 0; to < labels; to++) store<f64>(errors + 8 * to, mass * get(errors, to));
  for (let i = 0; i < truthCount(truths); i++) add(errors, truthAt(truths, i), -weight);
  for (let from = 0; from < labels; from++) {
    addScaled(gradient + rowBytes * from, errors, get(scores, from), labels);
  }
  addScaled(gradient + rowBytes * labels, errors, 1, labels);
  return weight * loss;
}
