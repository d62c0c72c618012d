"""From a user's frame to its kept or removed rows."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict, Unpack

from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import CharType, StringType, VarcharType

from minwise._arguments import Normalization, Seed, Tokens, string, whole, wrong_type
from minwise._dedup import Rule, warn_of_low_recall
from minwise._family import Family
from minwise.spark import _pipeline
from minwise.spark._frames import join, steadied, where_unchanged

TASK_BYTES = 256 << 20


class Options(TypedDict, total=False):
    """The options of `minwise.dedup` that decide what is removed, with the same defaults."""

    threshold: float
    recall: float
    ngram: int
    tokens: Tokens
    normalize: Normalization
    slots: int
    family: str | Family
    seed: Seed
    transitive: bool


def dedup(
    frame: DataFrame,
    text: str = "text",
    order_by: str = "id",
    *,
    task_bytes: int = TASK_BYTES,
    **options: Unpack[Options],
) -> DataFrame:
    """The rows that the command would keep, given them in the order of `order_by`.

    The search runs at once. The result has the frame's columns, and its rows in no order.

    Args:
        frame: it is read several times. One with generated ids or other random columns is
            first checkpointed; any other whose rows change between readings fails the job.
        text: a column of strings, or a nested field such as `meta.body`.
        order_by: a column of any type that Spark can sort. A tie or a null is a `ValueError`.
        task_bytes: a group of candidates that needs more memory than this is split along its
            exact matches before it goes to one task. The result is the same.
        options: as for `minwise.dedup`.
    """
    added = _unused_names(_checked(frame).columns, 2)
    judged = _judge(frame, text, order_by, task_bytes, options, added, F.isnull)
    return judged.drop(*added)


def removed(
    frame: DataFrame,
    text: str = "text",
    order_by: str = "id",
    *,
    kept_column: str = "kept_id",
    jaccard_column: str = "jaccard",
    task_bytes: int = TASK_BYTES,
    **options: Unpack[Options],
) -> DataFrame:
    """The rows that `dedup` leaves out, with two more columns.

    `kept_column` has the `order_by` value of the row's earliest kept match or, in a transitive
    run, of the first row of its component. `jaccard_column` has their exact similarity.
    """
    names = list(_checked(frame).columns)
    for argument, name in [("kept_column", kept_column), ("jaccard_column", jaccard_column)]:
        if string(argument, name).lower() in map(str.lower, names):
            raise ValueError(f"there is a column {name!r} already; choose another {argument}")
        names.append(name)
    return _judge(frame, text, order_by, task_bytes, options, names[-2:], F.isnotnull)


def _judge(
    frame: DataFrame,
    text: str,
    order_by: str,
    task_bytes: int,
    options: Options,
    added: list[str],
    is_wanted: Callable[[Column], Column],
) -> DataFrame:
    """Check every argument, and then run.

    The `added` columns get a row's kept match and their similarity, which `is_wanted` tests.
    """
    if unknown := options.keys() - Options.__optional_keys__:
        known = ", ".join(Options.__annotations__)
        raise TypeError(f"there is no option {min(unknown)!r}; the options are {known}")
    rule, task_bytes = Rule(**options), whole("task_bytes", task_bytes, 1, 2**63 - 1)
    deduplicator = rule.deduplicator()
    warn_of_low_recall(deduplicator.expected_recall(), rule.recall, stacklevel=3)

    key, texts = _column(frame, "order_by", order_by), _column(frame, "text", text)
    _check_types(frame.select(key.alias("key"), texts), text, order_by)

    # A random seed is drawn here once, for all the tasks.
    rule = replace(rule, seed=deduplicator.seed())
    own_key, own_node, judged_key, judged_node = spare = _unused_names([*frame.columns, *added], 4)
    # The key may be a hidden column, such as a file's row index, which a checkpoint would lose.
    rows = steadied(frame.select("*", key.alias(own_key)))
    documents = rows.select(F.col(own_key).alias("key"), texts.alias("text"))
    hashes = _pipeline.Hashes()
    verdicts = _pipeline.verdicts(documents, order_by, rule, hashes, task_bytes)
    verdicts = verdicts.toDF(judged_key, judged_node, *added)
    rows = rows.select("*", hashes.node(texts).alias(own_node))
    rows = join(rows, verdicts, F.col(own_key) == F.col(judged_key), "left")
    return where_unchanged(rows, (own_node, judged_node), is_wanted(_named(added[1]))).drop(*spare)


def _check_types(documents: DataFrame, text: str, order_by: str) -> None:
    key_type, text_type = (field.dataType for field in documents.schema)
    if not isinstance(text_type, StringType | CharType | VarcharType):
        raise TypeError(f"the column {text!r} must hold strings, not {text_type.simpleString()}")
    try:
        documents.sort("key")
    except AnalysisException:
        kind = key_type.simpleString()
        raise TypeError(f"the column {order_by!r} holds {kind}, which has no order") from None


def _checked(frame: DataFrame) -> DataFrame:
    if not isinstance(frame, DataFrame):
        raise wrong_type("frame", "a Spark DataFrame", frame)
    if frame.isStreaming:
        raise ValueError("frame must not be a stream")
    return frame


def _column(frame: DataFrame, argument: str, name: str) -> Column:
    """The column that is called just so, dots and all; or else what Spark makes of the name."""
    is_literal = string(argument, name) in _checked(frame).columns
    column = _named(name) if is_literal else F.col(name)
    try:
        is_one = len(frame.select(column).columns) == 1
    except AnalysisException:
        is_one = False
    if not is_one:
        raise ValueError(f"{argument} must name one of the columns {frame.columns}, not {name!r}")
    return column


def _named(name: str) -> Column:
    return F.col("`{}`".format(name.replace("`", "``")))


def _unused_names(names: list[str], count: int) -> list[str]:
    taken = set(map(str.lower, names))
    spare = (f"minwise_{number}" for number in range(len(taken) + count))
    return [name for name in spare if name not in taken][:count]
