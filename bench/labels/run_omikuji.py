"""Omikuji's Parabel with its defaults, on all cores: run_omikuji.py TRAIN TEST MODEL [RANKINGS]

The last line of output has the precision of the best label, and the seconds that Python spent
parsing the test file, which are not Omikuji's. RANKINGS gets each paper's best labels and scores.
"""

import json
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import omikuji


def parse(line):
    labels, *cells = line.split()
    pairs = (cell.split(":") for cell in cells)
    return set(map(int, labels.split(","))), [(int(at), float(value)) for at, value in pairs]


def main(train, test, folder, rankings=None):
    # Its progress bar writes a line for each paper.
    stderr = os.dup(2)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    model = omikuji.Model.train_on_data(train, omikuji.Model.default_hyper_param())
    os.dup2(stderr, 2)
    model.save(folder)
    began = time.perf_counter()
    with open(test) as lines:
        papers = [parse(line) for line in list(lines)[1:]]
    parsing = time.perf_counter() - began
    top = 20 if rankings else 5
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        answers = list(pool.map(lambda paper: model.predict(paper[1], top_k=top), papers))
    if rankings:
        with open(rankings, "w") as out:
            out.writelines(f"{json.dumps(answer)}\n" for answer in answers)
    right = sum(best[0][0] in labels for best, (labels, _) in zip(answers, papers))
    print(json.dumps({"precision": round(right / len(papers), 3), "parsing": parsing}))


main(*sys.argv[1:])
