"""Spark keeps the rows that the command keeps."""

import datetime
import importlib
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyspark import TaskContext
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

import command
import minwise.spark
from collection import tangled, words
from minwise.spark import _components, _pipeline, _tasks


def frame_of(spark: SparkSession, **columns: Any) -> DataFrame:
    """A frame whose rows are in no useful order."""
    table = pa.table(columns)
    order = random.Random(0).sample(range(len(table)), len(table))
    return spark.createDataFrame(table.take(order))


def rows_of(frame: DataFrame, folder: Path) -> list[dict[str, Any]]:
    """By way of a file, since the driver takes so little."""
    frame.write.parquet(str(folder / "rows"), mode="overwrite")
    return pq.read_table(folder / "rows").to_pylist()


@contextmanager
def configured(spark: SparkSession, settings: dict[str, Any]) -> Iterator[None]:
    before = {name: spark.conf.get(name) for name in settings}
    try:
        for name, value in settings.items():
            spark.conf.set(name, value)
        yield
    finally:
        for name, value in before.items():
            spark.conf.set(name, value)


def test_removed_rows_are_the_commands_whatever_the_names(
    spark: SparkSession, tmp_path: Path
) -> None:
    texts, options = tangled(), {"recall": 0.5, "seed": 3, "ngram": 3}
    places = range(len(texts))
    names = [f"é{at:05}" for at in places]
    columns = {"a.`b`": names, "meta": [{"body": text} for text in texts]}
    columns |= {name: places for name in ("key", "text", "node", "Minwise_0", "jaccard")}
    frame = frame_of(spark, **columns).coalesce(1)
    with configured(spark, {"spark.sql.shuffle.partitions": 1}):
        found = minwise.spark.removed(frame, "meta.body", "a.`b`", jaccard_column="j.j", **options)
    assert found.columns == [*columns, "kept_id", "j.j"]
    rows = [(row["key"], int(row["kept_id"][1:]), row["j.j"]) for row in rows_of(found, tmp_path)]
    assert command.as_printed(sorted(rows)) == command.table("removed", texts, **options)


def test_kept_rows_are_the_commands_in_many_small_pieces(
    spark: SparkSession, tmp_path: Path
) -> None:
    texts, start = tangled(1), datetime.datetime(2020, 1, 1)
    places = range(len(texts))
    order = [{"day": start + datetime.timedelta(at // 9), "rank": at % 9 - 4.5} for at in places]
    frame = frame_of(spark, id=order, text=texts, at=places).repartition(5)
    # Spark takes texts that differ in case for equal, but with these options minwise must not.
    frame = frame.withColumn("text", F.collate("text", "UTF8_LCASE"))
    settings = {
        "spark.sql.shuffle.partitions": 3,
        "spark.sql.adaptive.enabled": False,
        "spark.sql.execution.arrow.maxRecordsPerBatch": 37,
        "spark.sql.execution.arrow.useLargeVarTypes": True,
    }
    with configured(spark, settings):
        kept = minwise.spark.dedup(frame, normalize="none")
    assert kept.schema == frame.schema
    removed = {at for at, _, _ in command.table("removed", texts, normalize="none")}
    found = sorted(row["at"] for row in rows_of(kept.select("at"), tmp_path))
    assert found == [at for at in places if at not in removed]


def failing_once(name: str, log: Path) -> Callable[..., Any]:
    """The first attempt gives all its rows and then fails."""

    def run(*arguments: Any) -> Iterator[pa.RecordBatch]:
        # By name, since the task itself no longer pickles once it has been replaced.
        yield from getattr(importlib.import_module("minwise.spark._tasks"), name)(*arguments)
        context = TaskContext.get()
        if context.attemptNumber() == context.partitionId() == 0:
            (log / f"{name} failed").touch()
            raise OSError("the first attempt fails")

    return run


def test_retries_and_splitting_a_giant_group_change_nothing(
    spark: SparkSession, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    names = ["sign", "link_cells", "label", "link_matches", "settle"]
    for name in names:
        monkeypatch.setattr(_tasks, name, failing_once(name, tmp_path))
    texts = tangled(2)
    frame = frame_of(spark, id=range(len(texts)), text=texts)
    found = minwise.spark.removed(frame, transitive=True, task_bytes=50_000)
    rows = [(row["id"], row["kept_id"], row["jaccard"]) for row in rows_of(found, tmp_path)]
    assert command.as_printed(sorted(rows)) == command.table("removed", texts, transitive=True)
    assert all((tmp_path / f"{name} failed").exists() for name in names)


def test_copies_and_near_copies_by_the_100_000_stay_off_the_driver(spark: SparkSession) -> None:
    own_word = F.when(F.col("id") % 2 == 1, F.concat(F.lit(" own"), "id")).otherwise("")
    text = F.concat(F.lit(words(0, 30)), own_word)
    frame = spark.range(200_000, numPartitions=2).withColumn("text", text)
    # Few slots keep this quick. The near-copies are so near that eight bands miss none.
    found = minwise.spark.removed(frame, slots=16, threshold=0.7)
    counts = found.groupBy("kept_id", "jaccard").count().collect()
    assert sorted(map(tuple, counts)) == [(0, 26 / 27, 100_000), (0, 1.0, 99_999)]
    with pytest.raises(Exception, match="maxResultSize"):
        found.select("id").collect()


def test_a_frame_with_nothing_to_remove_stays_whole(spark: SparkSession) -> None:
    frame = frame_of(spark, id=[1, 2], text=["", None])
    assert minwise.spark.dedup(frame, seed="random").count() == 2


def test_generated_ids_are_drawn_once(spark: SparkSession, tmp_path: Path) -> None:
    pages = spark.range(400).selectExpr("id as url", "concat('page ', id % 200) as text")
    # Spark moves rows by the columns that are read, so each reading would pair ids and texts anew.
    frame = pages.repartition(4).withColumn("id", F.expr("uuid()"))
    kept = rows_of(minwise.spark.dedup(frame), tmp_path)
    assert sorted(row["text"] for row in kept) == sorted(f"page {at}" for at in range(200))


def test_a_hidden_column_may_order_a_random_frame(spark: SparkSession, tmp_path: Path) -> None:
    pq.write_table(pa.table({"text": ["Fox", "jay", "fox"]}), tmp_path / "in.parquet")
    frame = spark.read.parquet(str(tmp_path / "in.parquet")).where(F.rand() < 1 + F.length("text"))
    kept = minwise.spark.dedup(frame, order_by="_metadata.row_index")
    assert sorted(map(tuple, kept.collect())) == [("Fox",), ("jay",)]


def test_a_sample_that_follows_the_columns_read_is_refused(spark: SparkSession) -> None:
    frame = spark.range(400).selectExpr("id", "concat('page ', id) as text").localCheckpoint()
    with pytest.raises(ValueError, match="the frame gave other rows"):
        minwise.spark.dedup(frame.repartition(4).sample(0.5, seed=1))


@pytest.mark.parametrize(
    ("call", "key", "text"),
    [
        (minwise.spark.dedup, "id", "string(now())"),
        (minwise.spark.removed, "id + unix_micros(now())", "'fox'"),
        (minwise.spark.dedup, "id + unix_micros(now())", "concat('fox', repeat('!', id))"),
    ],
    ids=["texts", "keys", "keys of candidates"],
)
def test_a_frame_that_changes_fails_the_job(
    spark: SparkSession, call: Callable[..., DataFrame], key: str, text: str
) -> None:
    frame = spark.range(2, numPartitions=1).selectExpr(f"{key} as id", f"{text} as text")
    with pytest.raises(Exception, match="the frame gave other rows"):
        call(frame).count()


def test_contraction_finds_components_in_few_rounds(
    spark: SparkSession, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    chain = [(node, node + 1) for node in range(400)]
    star = [(node, 1000) for node in range(1000, 1400)]
    pairs = [(-node, -node - 1) for node in range(1, 100, 2)]
    node, anchor = zip(*chain, *star, *pairs, strict=True)
    links = frame_of(spark, node=node, anchor=anchor).localCheckpoint()

    rounds, contract = [], _components._contract
    monkeypatch.setattr(_components, "_contract", lambda *it: rounds.append(1) or contract(*it))
    monkeypatch.setattr(_components, "TASK_LINKS", 200)
    groups: dict[int, set[int]] = {}
    for row in rows_of(_components.components(links), tmp_path):
        groups.setdefault(row["group"], set()).add(row["node"])
    expected = [*map(set, pairs), set(range(401)), set(range(1000, 1400))]
    assert sorted(groups.values(), key=min) == sorted(expected, key=min)
    # On average a round leaves at most three quarters of a tree, and 850 * (3/4)**6 < 200.
    assert 1 < len(rounds) <= 6


def test_no_two_runs_hash_a_text_alike(spark: SparkSession) -> None:
    runs = [_pipeline.Hashes(), _pipeline.Hashes()]
    text = F.lit("red fox")
    hashes = [hash_of(text) for run in [*runs, runs[0]] for hash_of in (run.node, run.digest)]
    [row] = spark.range(1).select(*hashes).collect()
    assert row[0] != row[2] and row[1] != row[3] and row[:2] == row[4:]


@pytest.mark.parametrize(
    ("ids", "cause"),
    [
        (
            [1, 2, 2, 2],
            "'id' must give each row a place of its own, but has the value '2' in 3 rows",
        ),
        ([1, 2, 3, None], "is null in 1 row"),
        ([0.0, 1.0, 2.0, -0.0], "in 2 rows"),
    ],
)
def test_ties_and_nulls_are_refused(spark: SparkSession, ids: list[Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        minwise.spark.dedup(frame_of(spark, id=ids, text=["a", "b", "", None]))


def test_a_text_that_is_not_utf8_is_named_by_its_key(spark: SparkSession) -> None:
    frame = spark.range(5, 9).selectExpr("id", "if(id = 7, string(X'FF'), 'fox') as text")
    with pytest.raises(ValueError, match="not UTF-8 where 'id' is '7'"):
        minwise.spark.dedup(frame)


@pytest.mark.parametrize(
    ("options", "kind", "cause"),
    [
        ({"text": "body"}, ValueError, "text must name one of the columns .*'body'"),
        ({"order_by": "*"}, ValueError, "order_by must name one"),
        ({"order_by": ["id"]}, TypeError, "order_by must be a string"),
        ({"text": "id"}, TypeError, "must hold strings, not bigint"),
        ({"order_by": "tags"}, TypeError, "map<string,string>, which has no order"),
        ({"threshold": 2}, ValueError, "threshold"),
        ({"pairs": True}, TypeError, "no option 'pairs'"),
        ({"kept_column": "TEXT"}, ValueError, "choose another kept_column"),
        ({"frame": ["a"]}, TypeError, "Spark DataFrame, not list"),
    ],
    ids=str,
)
def test_bad_arguments_are_refused(
    spark: SparkSession, options: dict[str, Any], kind: type[Exception], cause: str
) -> None:
    frame = spark.sql("select 1L as id, 'a' as text, map('a', 'b') as tags")
    with pytest.raises(kind, match=cause):
        minwise.spark.removed(**{"frame": frame, **options})
