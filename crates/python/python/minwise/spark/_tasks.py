"""What runs on the executors: functions from Arrow batches to Arrow batches.

The columns are explained in `_pipeline`. Spark's Arrow has no unsigned types, so every hash
travels as a signed number with the same bits.
"""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyspark import TaskContext

from minwise import _native
from minwise._dedup import Rule

Batches: TypeAlias = Iterable[pa.RecordBatch]

LINKS = "node long, anchor long"


def sign(rule: Rule, batches: Batches) -> Iterator[pa.RecordBatch]:
    """From (node, text) to (node, digests, slots)."""
    deduplicator = rule.deduplicator()
    for batch in filter(len, batches):
        digests, slots = deduplicator.sign(_native.Texts.from_arrow(batch["text"]), _threads())
        bands = pa.array(np.frombuffer(digests, np.int32))
        bands = pa.FixedSizeListArray.from_arrays(bands, len(bands) // len(batch))
        width = pa.binary(len(slots) // len(batch))
        rows = pa.FixedSizeBinaryArray.from_buffers(width, len(batch), [None, pa.py_buffer(slots)])
        # The session decides whether strings and bytes have wide offsets.
        binary = pa.large_binary() if batch["text"].type == pa.large_string() else pa.binary()
        columns = [batch["node"], bands.cast(pa.list_(pa.int32())), rows.cast(binary)]
        yield pa.record_batch(columns, ["node", "digests", "slots"])


def link_cells(rule: Rule, batches: Batches) -> Iterator[pa.RecordBatch]:
    """From sorted (bucket, node, slots) to (node, anchor), leaving out cells of one node."""
    deduplicator = rule.deduplicator()
    for table in whole_runs(batches, "bucket"):
        width = len(table["slots"][0].as_py())
        rows = table["slots"].cast(pa.binary(width)).combine_chunks()
        slots = np.frombuffer(rows.buffers()[1], np.uint8, len(rows) * width, rows.offset * width)
        firsts = np.frombuffer(deduplicator.cells(table["bucket"].to_numpy(), slots), np.intp)
        nodes, is_shared = table["node"].to_numpy(), np.bincount(firsts)[firsts] > 1
        yield pa.record_batch({"node": nodes[is_shared], "anchor": nodes[firsts[is_shared]]})


def link_matches(rule: Rule, batches: Batches) -> Iterator[pa.RecordBatch]:
    """From sorted (anchor, node, text) to links that connect just what the matches do."""
    for table, later, earlier, _ in _removals(rule, whole_runs(batches, "anchor")):
        nodes = table["node"].to_numpy()
        yield pa.record_batch({"node": nodes[later], "anchor": nodes[earlier]})


def settle(rule: Rule, batches: Batches) -> Iterator[pa.RecordBatch]:
    """From (group, digest, text), each group in order, to (digest, kept_digest, jaccard)."""
    for table, later, earlier, jaccard in _removals(rule, whole_runs(batches, "group")):
        digests = table["digest"]
        columns = {"digest": digests.take(later), "kept_digest": digests.take(earlier)}
        yield from pa.table({**columns, "jaccard": jaccard}).to_batches()


def label(batches: Batches) -> Iterator[pa.RecordBatch]:
    """From all the (node, anchor) of a graph to (node, group)."""
    links = [np.stack([batch["node"].to_numpy(), batch["anchor"].to_numpy()]) for batch in batches]
    if not links:
        return
    nodes, ends = np.unique(np.concatenate(links, axis=1), return_inverse=True)
    ends, roots = ends.reshape(2, -1), np.arange(len(nodes))
    while ends.size:
        # Each root goes below the least root that it is linked to, and the trees are flattened.
        np.minimum.at(roots, ends.max(axis=0), ends.min(axis=0))
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
        ends = roots[ends]
        ends = ends[:, ends[0] != ends[1]]
    yield pa.record_batch({"node": nodes, "group": nodes[roots]})


def whole_runs(batches: Batches, column: str) -> Iterator[pa.Table]:
    """Recut batches that are sorted by `column`, so that no value of it is split between tables."""
    held: list[pa.RecordBatch] = []
    for batch in filter(len, batches):
        values = batch[column].to_numpy()
        if held and held[0][column][0].as_py() == values[-1]:
            held.append(batch)
            continue
        cut = np.searchsorted(values, values[-1])
        if held or cut:
            yield pa.Table.from_batches([*held, batch[:cut]])
        held = [batch[cut:]]
    if held:
        yield pa.Table.from_batches(held)


def _removals(
    rule: Rule, tables: Iterable[pa.Table]
) -> Iterator[tuple[pa.Table, NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]]:
    """Each table with its removed rows, the rows that they give way to, and their similarities."""
    deduplicator = rule.deduplicator()
    for table in tables:
        texts = _native.Texts.from_arrow(table["text"])
        removed = deduplicator.run(texts, _threads())["removed"]
        if removed:
            later, earlier, jaccard = map(np.array, zip(*removed, strict=True))
            yield table, later, earlier, jaccard


def _threads() -> int:
    context = TaskContext.get()
    return 1 if context is None else max(1, int(context.cpus()))
