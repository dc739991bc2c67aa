"""Writes this folder's files with other programs' writers. Needs pyarrow, openpyxl and zstd."""

import datetime
import json
import subprocess

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

PAPERS = [
    (11, "Colouring sparse graphs", ["Ada Byron", "René Thom"], "Acta Café", 2021, "Mathematics"),
    (12, "Quarks, gluons and a naïve lattice", ["Lise Meitner"], "Hadron Letters", 2019, "Physics"),
    (13, "Parsing without a stack", ["Grace Hopper"], "Compilers", 1999, "Computer Science"),
]

flat = [
    {"id": i, "title": t, "authors": a, "journal": v, "date": datetime.date(y, 5, 1), "category": c, "vector": [0.5, 1.5]}
    for i, t, a, v, y, c in PAPERS
]
for codec in ["snappy", "zstd", "gzip", "brotli"]:
    pq.write_table(pa.Table.from_pylist(flat), f"flat-{codec}.parquet", compression=codec, row_group_size=2, store_schema=False, write_statistics=False)

works = [
    {
        "id": str(i),
        "display_name": t,
        "publication_year": y,
        "abstract_inverted_index": json.dumps({"Short": [0], "text": [1]}),
        "authorships": [{"author": {"display_name": name}} for name in a],
        "primary_location": {"source": {"display_name": v}},
        "concepts": [{"display_name": c, "score": 0.5}],
    }
    for i, t, a, v, y, c in PAPERS
]
pq.write_table(pa.Table.from_pylist(works), "openalex.parquet", store_schema=False)
pq.write_table(pa.table({"title": pa.repeat("a", 20_000_000).dictionary_encode()}), "endless.parquet", row_group_size=20_000_000, compression="zstd", store_schema=False, data_page_size=2**30, max_rows_per_page=2**30)

book = openpyxl.Workbook()
book.active.title = "Notes"
book.active.append(["Searched in May", "by hand"])
sheet = book.create_sheet("Papers")
sheet.append(["My reading list"])
sheet.append([])
sheet.append(["ID", "Title", "Authors", "Journal", "Date", "Category"])
for i, t, a, v, y, c in PAPERS:
    sheet.append([i, t, "; ".join(a), v, datetime.date(y, 5, 1), c])
book.create_sheet("Empty")
book.create_sheet("Later").append(["Title"])
book["Later"].append(["River deltas"])
book.save("papers.xlsx")

lines = "".join(json.dumps({"id": n, "title": f"Paper {n % 50} on sparse graphs"}) + "\n" for n in range(8000))
with open("papers.jsonl.zst", "wb") as out:
    subprocess.run(["zstd", "-19"], input=lines.encode(), stdout=out, check=True)
