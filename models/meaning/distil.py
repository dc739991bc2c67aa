"""Finds word vectors whose sums are closest to the teacher's vectors of whole texts.

build.js runs this with a folder that holds task.json. The teacher's vectors are kept there, so an
interrupted build goes on where it stopped.
"""

import json
import os
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix, diags

import teacher

PULL_TO_START = 0.5
ROUNDS = 3
STEPS = 10
SHORTEST_SUM = 0.3
TEXTS_A_JOB = 10_000


def teacher_vectors(work, texts):
    cache = sqlite3.connect(work / "teacher.sqlite")
    cache.execute("create table if not exists vectors(text text primary key, vector blob)")
    known = dict(cache.execute("select text, vector from vectors"))
    missing = [text for text in dict.fromkeys(texts) if text not in known]
    jobs = [missing[at : at + TEXTS_A_JOB] for at in range(0, len(missing), TEXTS_A_JOB)]
    graph = work / "teacher.onnx"
    if jobs:
        teacher.Graph().save(graph)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for done, vectors in enumerate(pool.map(partial(teacher.embed, graph), jobs)):
            found = dict(zip(jobs[done], map(bytes, vectors.astype(np.float16))))
            with cache:
                cache.executemany("insert into vectors values(?, ?)", found.items())
            known.update(found)
            print(f"Embedded batch {done + 1} of {len(jobs)}", file=sys.stderr)
    halves = np.frombuffer(b"".join(known[text] for text in texts), np.float16)
    return halves.reshape(len(texts), -1).astype(np.float32)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def principal_axes(centred, count):
    return np.linalg.eigh(centred.T @ centred)[1][:, ::-1][:, :count].copy()


def bags_of_words(rows, words):
    """A row for each text: its distinct words, at unit length."""
    lengths = np.array([len(row) for row in rows])
    values = np.repeat(np.maximum(lengths, 1) ** -0.5, lengths).astype(np.float32)
    columns = np.array([word for row in rows for word in row])
    return csr_matrix((values, columns, np.append(0, lengths.cumsum())), (len(rows), words))


def starting_vectors(bags, alone, targets):
    """Each word's own vector times its IDF, all scaled by one number to fit."""
    idf = np.log(bags.shape[0] / (1 + bags.getnnz(axis=0))).astype(np.float32)
    start = alone * idf[:, None]
    sums = bags @ start
    return start * ((sums * targets).sum() / (sums * sums).sum())


def solve(bags, targets, start):
    """Minimises |bags E - targets|² + PULL_TO_START |E - start|² by conjugate gradients."""
    diagonal = np.asarray(bags.power(2).sum(axis=0)).T + PULL_TO_START
    vectors = start.copy()
    residual = bags.T @ (targets - bags @ start)
    direction = residual / diagonal
    size = (residual * direction).sum(axis=0)
    for _ in range(STEPS):
        change = bags.T @ (bags @ direction) + PULL_TO_START * direction
        step = size / (direction * change).sum(axis=0)
        vectors += step * direction
        residual -= step * change
        last_size, size = size, (residual * residual / diagonal).sum(axis=0)
        direction = residual / diagonal + size / last_size * direction
    return vectors


def fit_directions(bags, targets, start):
    """Only a sum's direction is ever used, so later rounds scale each text to a common length."""
    vectors = solve(bags, targets, start)
    for _ in range(ROUNDS - 1):
        lengths = np.linalg.norm(bags @ vectors, axis=1)
        scaled = diags(np.median(lengths) / np.maximum(lengths, SHORTEST_SUM)) @ bags
        vectors = solve(scaled, targets, start)
    return vectors


def main(work):
    task = json.loads((work / "task.json").read_text(encoding="utf8"))
    texts, words = task["texts"], task["words"]
    embedded = teacher_vectors(work, texts + words + task["heldOut"])
    of_texts, of_words, of_held_out = np.split(embedded, [len(texts), len(texts) + len(words)])

    centre = of_texts.mean(axis=0, dtype=np.float64).astype(np.float32)
    axes = principal_axes(of_texts - centre, task["dimensions"])
    targets = unit((of_texts - centre) @ axes)
    alone = (of_words - of_words.mean(axis=0)) @ axes

    bags = bags_of_words(task["rows"], len(words))
    vectors = fit_directions(bags, targets, starting_vectors(bags, alone, targets))
    vectors.astype(np.float32).tofile(work / "words.f32")
    unit((of_held_out - centre) @ axes).tofile(work / "held-out.f32")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
