"""scikit-learn's LinearSVC on TF-IDF: python run_svm.py TRAIN TEST SETTINGS

A line of input is a label, and then a list of features for each kind. A setting's `unit` is what
gets unit length: each kind's part of a vector, or the whole paper. Prints a line for each setting.
"""

import json
import sys

from scipy.sparse import hstack
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.preprocessing import normalize
from sklearn.svm import LinearSVC


def read(path):
    with open(path, encoding="utf-8") as lines:
        return zip(*map(json.loads, lines))


def scaled(parts, unit):
    if unit == "kind":
        return hstack([normalize(part) for part in parts], format="csr")
    return normalize(hstack(parts, format="csr"))


def main(train_path, test_path, settings):
    labels, *train_kinds = read(train_path)
    _, *test_kinds = read(test_path)
    train, test = [], []
    for learned, tested in zip(train_kinds, test_kinds):
        if any(learned):
            vectorizer = TfidfVectorizer(analyzer=list, norm=None)
            train.append(vectorizer.fit_transform(learned))
            test.append(vectorizer.transform(tested))
    for setting in json.loads(settings):
        model = LinearSVC(C=setting["C"], dual=True, random_state=0)
        model.fit(scaled(train, setting["unit"]), labels)
        answers = model.predict(scaled(test, setting["unit"]))
        print(json.dumps({"setting": setting, "labels": answers.tolist()}))


main(*sys.argv[1:])
