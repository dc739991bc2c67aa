"""arXiv JSON Lines to a peer's format, with the words, authors and venue that papersort sees.

    python convert.py vw|fasttext|spark INPUT OUTPUT
"""

import json
import re
import sys

LABELS = ["physics", "astro-ph", "math", "cs", "stat", "q-bio", "q-fin", "eess", "econ"]
NUMBERS = {name: number for number, name in enumerate(LABELS, 1)}
WORD = re.compile(r"[^\W_]{2,}")
VENUE_END = re.compile(r"[\d(\[]")


def words(text):
    return WORD.findall(text.lower()) if text else []


def fields(record):
    names = record["authors_parsed"][:50]
    authors = ["_".join(f"{name[1]} {name[0]}".lower().split()) for name in names]
    venue = VENUE_END.split(record["journal-ref"] or "", 1)[0]
    archive = record["categories"].split()[0].split(".")[0]
    groups = {
        "t": words(record["title"]),
        "b": words(record["abstract"]),
        "a": [author.replace(":", "").replace("|", "") for author in authors],
        "v": ["_".join(re.findall(r"\w+", venue.lower()))],
    }
    return NUMBERS.get(archive, 1), groups


def vw_line(label, groups):
    spaces = (f"|{name} {' '.join(dict.fromkeys(tokens))}" for name, tokens in groups.items())
    return f"{label} {' '.join(spaces)}\n"


def fasttext_line(label, groups):
    return f"__label__{label} {' '.join(' '.join(tokens) for tokens in groups.values())}\n"


def spark_line(label, groups):
    return f"{label}\t{' '.join(' '.join(tokens) for tokens in groups.values())}\n"


def main(peer, source, target):
    line = {"vw": vw_line, "fasttext": fasttext_line, "spark": spark_line}[peer]
    with open(source, "rb") as records, open(target, "w", encoding="utf-8") as out:
        out.writelines(line(*fields(json.loads(record))) for record in records)


main(*sys.argv[1:])
