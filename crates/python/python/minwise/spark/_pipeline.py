"""The search for removals, as a plan of Spark's.

Order matters only among documents that matches connect. So the plan gathers *groups*, which no
match leaves, and has one task run the whole pipeline on each group in order. A group that is
larger than it need be costs time, but changes nothing. Every shortcut here errs that way.

The frames have these columns:

    key     a row's value of `order_by`. It never leaves the JVM, so it may have any type.
    digest  a salted SHA-256 of its text. Of the rows with one digest, only the first takes part.
    node    60 bits of that, which stand for the text in the graph. A collision joins groups.
    bucket  a band's number, with a text's digest in that band.
    anchor  the least node of a cell: a part of a bucket that the screen holds together.
    group   a node that names its connected component.

No value depends on a row's place in a partition, so a task that runs again gives the same rows.
"""

import secrets
from dataclasses import dataclass, field, replace
from functools import partial

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from minwise._dedup import Rule
from minwise.spark import _tasks
from minwise.spark._components import components
from minwise.spark._frames import CHANGED, checkpoint, gather, join, where_unchanged

# What a task needs for each document, besides its text.
DOCUMENT_BYTES = 1024
# A group is not split if the texts with one anchor, which share a task, are over this share of it.
WORTHWHILE_SHARE = 0.25


@dataclass(frozen=True)
class Hashes:
    """The hashes that tell whether two texts are equal, or a text is as it was.

    The salt is new in each run, so no text can have been written to collide with another.
    """

    salt: bytes = field(default_factory=lambda: secrets.token_bytes(16))

    def digest(self, text: Column) -> Column:
        return F.unhex(self._hexadecimal(text))

    def node(self, text: Column) -> Column:
        """It is never null."""
        number = F.conv(F.substring(self._hexadecimal(text), 1, 15), 16, 10).cast("long")
        return F.coalesce(number, F.lit(0))

    def _hexadecimal(self, text: Column) -> Column:
        return F.sha2(F.concat(F.lit(self.salt), text.cast("binary")), 256)


def verdicts(
    documents: DataFrame, order_by: str, rule: Rule, hashes: Hashes, task_bytes: int
) -> DataFrame:
    """From (key, text) to (key, node, kept_key, jaccard). A kept row has the last two null."""
    # As bytes, since a collation could make different texts equal.
    content = F.col("text").cast("binary")
    node, digest = hashes.node(content).alias("node"), hashes.digest(content).alias("digest")
    size = F.length(content).alias("size")
    is_utf8 = F.is_valid_utf8("text").alias("is_utf8")
    rows = checkpoint(documents.select("key", digest, node, size, is_utf8))
    _check_rows(rows, order_by)
    has_text = F.coalesce(F.col("size") > 0, F.lit(False))
    rows, blanks = rows.where(has_text), rows.where(~has_text).select("key", "node")
    firsts = checkpoint(rows.groupBy("digest", "node", "size").agg(F.min("key").alias("key")))

    text = content.cast("string").alias("text")
    texts = documents.select("key", text, hashes.node(content).alias("again"))
    signed = _signed(documents.where(F.length(content) > 0).select(node, text), rule)
    # This reading leaves out the key, and so a sample or a limit may take other rows in it.
    if not join(firsts, signed.select("node"), "node", "left_anti").isEmpty():
        raise ValueError(CHANGED)
    links = _links(signed, rule)
    members = checkpoint(join(firsts, components(links), "node"))
    members = _split_giants(members, links, texts, rule, task_bytes)

    groups = gather(_with_texts(members, texts), "group", "key").select("group", "digest", "text")
    schema = "digest binary, kept_digest binary, jaccard double"
    removals = groups.mapInArrow(partial(_tasks.settle, rule), schema)
    judged = _with_copies(removals, firsts, rows)
    return checkpoint(judged.unionByName(blanks, allowMissingColumns=True))


def _with_texts(members: DataFrame, texts: DataFrame) -> DataFrame:
    """Join (key, text, again) to the members. `again` is the node that the text has this time."""
    return where_unchanged(join(members, texts, "key", "left"), ("node", "again"), F.lit(True))


def _check_rows(rows: DataFrame, order_by: str) -> None:
    key = F.col("key")
    shown_key = F.substring(key.cast("string"), 1, 60)
    faults = rows.groupBy(key).count().where(key.isNull() | (F.col("count") > 1))
    for shown, count in faults.select(shown_key, "count").take(1):
        fault = "is null" if shown is None else f"has the value {shown!r}"
        rows_named = "1 row" if count == 1 else f"{count:,} rows"
        raise ValueError(
            f"the column {order_by!r} must give each row a place of its own, "
            f"but {fault} in {rows_named}"
        )
    for (shown,) in rows.where(~F.col("is_utf8")).select(shown_key).take(1):
        raise ValueError(
            f"the text is not UTF-8 where {order_by!r} is {shown!r}; make_valid_utf8 can mend it"
        )


def _signed(texts: DataFrame, rule: Rule) -> DataFrame:
    """From (node, text) to (node, digests, slots)."""
    schema = "node long, digests array<int>, slots binary"
    return checkpoint(texts.mapInArrow(partial(_tasks.sign, rule), schema).distinct())


def _links(signed: DataFrame, rule: Rule) -> DataFrame:
    """From signatures to (node, anchor). Two nodes that match have an anchor in common."""
    bands = signed.select("node", F.posexplode("digests").alias("band", "digest"))
    bucket = F.shiftleft(F.col("band").cast("long"), 32) + F.col("digest")
    bands = bands.select("node", bucket.alias("bucket"))
    # Most buckets have one member, whose slots need not travel.
    shared = bands.withColumn("members", F.expr("count(*) over (partition by bucket)"))
    shared = join(shared.where(F.col("members") > 1), signed.select("node", "slots"), "node")
    buckets = gather(shared.select("bucket", "node", "slots"), "bucket", "node")
    links = buckets.mapInArrow(partial(_tasks.link_cells, rule), _tasks.LINKS)
    return checkpoint(links.distinct())


def _split_giants(
    members: DataFrame, links: DataFrame, texts: DataFrame, rule: Rule, task_bytes: int
) -> DataFrame:
    """Replace each group that is too large by the components of its exact matches.

    That sends a text once for each of its anchors, so it is not done to every group.
    """
    weights = members.select("group", "node", (F.col("size") + F.lit(DOCUMENT_BYTES)).alias("size"))
    large = weights.groupBy("group").agg(F.sum("size").alias("total"))
    large = large.where(F.col("total") > task_bytes)
    if large.isEmpty():
        return members
    stars = join(join(weights, large, "group"), links, "node")
    stars = stars.groupBy("group", "total", "anchor").agg(F.sum("size").alias("size"))
    largest = stars.groupBy("group", "total").agg(F.max("size").alias("size"))
    giants = largest.where(F.col("size") <= F.col("total") * WORTHWHILE_SHARE).select("group")
    giants = checkpoint(giants)
    if giants.isEmpty():
        return members

    inside = join(members, giants, "group").drop("group")
    linked = join(_with_texts(inside, texts), links, "node").select("anchor", "node", "text")
    task = partial(_tasks.link_matches, replace(rule, transitive=True))
    matches = gather(linked, "anchor", "node").mapInArrow(task, _tasks.LINKS)
    inside = join(inside, components(checkpoint(matches.distinct())), "node")
    return join(members, giants, "group", "left_anti").unionByName(inside)


def _with_copies(removals: DataFrame, firsts: DataFrame, rows: DataFrame) -> DataFrame:
    """From removals of texts to verdicts on rows.

    A copy has just the matches of the first row with its text. So it gives way to that row if that
    is kept, and otherwise to the row that that one gave way to.
    """
    kept = firsts.select(F.col("digest").alias("kept_digest"), F.col("key").alias("kept_key"))
    texts = firsts.select("digest", F.col("key").alias("first"))
    texts = join(texts, join(removals, kept, "kept_digest"), "digest", "left")
    copied = [_or_if_copy("kept_key", F.col("first")), _or_if_copy("jaccard", F.lit(1.0))]
    return join(rows, texts, "digest").select("key", "node", *copied)


def _or_if_copy(name: str, value: Column) -> Column:
    return F.coalesce(name, F.when(F.col("key") != F.col("first"), value)).alias(name)
