"""all-MiniLM-L6-v2 under logistic regression: python run_minilm.py TASK.json

With a setting's `names`, each label's name is one more example of it. Prints a line for each
number of papers and each setting, with the answers of one block's model after another's.
"""

import json
import sys
import warnings
from pathlib import Path

from sklearn.linear_model import LogisticRegression

sys.path.append(str(Path(__file__).resolve().parents[2] / "models/meaning"))
import teacher


def main(task_path):
    task = json.loads(Path(task_path).read_text(encoding="utf-8"))
    graph = Path(task_path).with_name("minilm.onnx")
    teacher.Graph().save(graph)

    def embedded(part):
        vectors = teacher.embed(graph, [example["text"] for example in task[part]])
        return [(vector, example["label"]) for vector, example in zip(vectors, task[part])]

    train, names = embedded("train"), embedded("names")
    test = [vector for vector, _ in embedded("test")]
    for size, starts in task["blocks"].items():
        learned = int(size)
        for setting in task["settings"]:
            if learned == 0 and not setting["names"]:
                continue
            answers = []
            for start in starts:
                examples = train[start : start + learned] + (names if setting["names"] else [])
                model = LogisticRegression(C=setting["C"], max_iter=1000).fit(*zip(*examples))
                answers += model.predict(test).tolist()
            print(json.dumps({"learned": learned, "setting": setting, "labels": answers}))


warnings.filterwarnings("ignore", "The number of unique classes")
main(*sys.argv[1:])
