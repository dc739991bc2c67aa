"""fastText: learn TRAIN MODEL [SETTINGS], or classify MODEL TEST LABELS.

SETTINGS is a JSON object of those that are not to be its defaults.
"""

import json
import os
import sys

import fasttext

if sys.argv[1] == "learn":
    train, model, *given = sys.argv[2:]
    settings = {"thread": os.cpu_count(), "verbose": 0, **(json.loads(*given) if given else {})}
    fasttext.train_supervised(train, **settings).save_model(model)
else:
    model, test, labels = sys.argv[2:]
    with open(test, encoding="utf-8") as lines:
        predicted, _ = fasttext.load_model(model).predict([line.rstrip("\n") for line in lines])
    with open(labels, "w", encoding="utf-8") as out:
        out.writelines(f"{names[0].removeprefix('__label__')}\n" for names in predicted)
