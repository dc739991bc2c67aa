"""Spark MLlib in local mode: logistic|tree|forest TRAIN TEST MODEL LABELS."""

import sys

from pyspark.ml import Pipeline
from pyspark.ml.classification import (
    DecisionTreeClassifier,
    LogisticRegression,
    RandomForestClassifier,
)
from pyspark.ml.feature import CountVectorizer, StopWordsRemover, Tokenizer
from pyspark.sql import SparkSession

method, train, test, model_path, labels = sys.argv[1:]
builder = SparkSession.builder.master("local[*]").config("spark.driver.memory", "6g")
builder = builder.config("spark.ui.enabled", "false").config("spark.driver.host", "127.0.0.1")
spark = builder.getOrCreate()
spark.sparkContext.setLogLevel("ERROR")


def read(path):
    return spark.read.csv(path, sep="\t", quote="", schema="label DOUBLE, text STRING")


classifier, vocabulary = {
    "logistic": (LogisticRegression(maxIter=50, regParam=0.1), 1 << 18),
    "tree": (DecisionTreeClassifier(), 4181),
    "forest": (RandomForestClassifier(), 4181),
}[method]
stages = [
    Tokenizer(inputCol="text", outputCol="words"),
    StopWordsRemover(inputCol="words", outputCol="terms"),
    CountVectorizer(inputCol="terms", outputCol="features", minDF=5, vocabSize=vocabulary),
    classifier,
]
model = Pipeline(stages=stages).fit(read(train))
model.write().overwrite().save(model_path)
with open(labels, "w", encoding="utf-8") as out:
    rows = model.transform(read(test)).select("prediction").collect()
    out.writelines(f"{int(row.prediction)}\n" for row in rows)
