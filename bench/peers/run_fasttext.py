"""fastText with its defaults: learn TRAIN MODEL, or classify MODEL TEST LABELS."""

import os
import sys

import fasttext

if sys.argv[1] == "learn":
    train, model = sys.argv[2:]
    fasttext.train_supervised(train, thread=os.cpu_count(), verbose=0).save_model(model)
else:
    model, test, labels = sys.argv[2:]
    with open(test, encoding="utf-8") as lines:
        predicted, _ = fasttext.load_model(model).predict([line.rstrip("\n") for line in lines])
    with open(labels, "w", encoding="utf-8") as out:
        out.writelines(f"{names[0].removeprefix('__label__')}\n" for names in predicted)
