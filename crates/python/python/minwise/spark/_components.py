"""Connected components of a graph of any size.

While the graph is too large for one task, it is contracted by Reif's *random mate*. Each node
tosses a coin. One that has tails joins a neighbour that has heads, if there is any. So a round
merges at least a quarter of the linked nodes on average, and even a chain of n nodes takes only
O(log n) rounds, with high probability.

Source: Reif, *Optimal parallel algorithms for integer sorting and graph connectivity* (1985).
"""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from minwise.spark import _tasks
from minwise.spark._frames import checkpoint, join

# So many links take one task a few seconds, and a few hundred megabytes.
TASK_LINKS = 1 << 22


def components(links: DataFrame) -> DataFrame:
    """From a checkpoint of (node, anchor) to (node, group), for every node at an end of a link."""
    rounds: list[DataFrame] = []
    count = links.count()
    while count > TASK_LINKS:
        rounds.append(checkpoint(_leaders(links, len(rounds))))
        links, count = _measured(_contract(links, rounds[-1]))
    groups = links.repartition(1).mapInArrow(_tasks.label, "node long, group long")
    for leaders in reversed(rounds):
        known = join(leaders, groups.toDF("leader", "group"), "leader", "left")
        groups = checkpoint(known.select("node", F.coalesce("group", "leader").alias("group")))
    return groups


def _leaders(links: DataFrame, round_number: int) -> DataFrame:
    """For each node, the one that it joins, which may be itself."""

    def has_heads(column: str) -> Column:
        # The coin is a hash, so that a task that runs again tosses alike.
        return F.xxhash64(F.lit(round_number), column) >= 0

    ends = F.array("node", "anchor")
    pairs = links.select(F.explode(ends).alias("node"), ends.alias("ends"))
    pairs = pairs.select("node", F.explode("ends").alias("other"))
    mate = F.min(F.when(~has_heads("node") & has_heads("other"), F.col("other")))
    return pairs.groupBy("node").agg(F.coalesce(mate, F.col("node")).alias("leader"))


def _contract(links: DataFrame, leaders: DataFrame) -> DataFrame:
    ends = join(links, leaders.toDF("node", "a"), "node")
    ends = join(ends, leaders.toDF("anchor", "b"), "anchor")
    ends = ends.where(F.col("a") != F.col("b"))
    return ends.select(F.greatest("a", "b"), F.least("a", "b")).toDF("node", "anchor").distinct()


def _measured(frame: DataFrame) -> tuple[DataFrame, int]:
    """A checkpoint whose true size the planner knows, and its number of rows.

    A plain one inherits an estimate, which each join multiplies. Its digits would triple in every
    round, until planning took longer than the work.
    """
    cached = frame.persist()
    try:
        count = cached.count()
        # Only a new plan reads from the cache.
        return checkpoint(cached.select("*")), count
    finally:
        cached.unpersist()
