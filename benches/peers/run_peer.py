"""Find the near-duplicate pairs of a JSON Lines corpus with an existing MinHash library.

Every peer gets 128 slots, threshold 0.8 and the word 5-grams of exact_pairs.py, in
batches. LSH candidates are kept when their estimated similarity reaches the threshold.
Output lines are `i<TAB>j`; seconds per phase go to standard error.

gaoya-native shingles in Rust, but also splits on punctuation, so its sets differ.
setsimilaritysearch is exact, and has no slots.
"""

from __future__ import annotations

import argparse
import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

SLOTS = 128
THRESHOLD = 0.8
NGRAM = 5
BATCH = 1024  # Documents. Smaller batches take less memory and more time.

Rows = list[tuple[int, ...]]


def shingles(text: str) -> list[str]:
    """Return the word n-grams of a text in order, repeats included."""
    words = text.split()
    if len(words) < NGRAM:
        return [" ".join(words)] if words else []
    return list(map(" ".join, zip(*(words[k:] for k in range(NGRAM)), strict=False)))


@dataclass
class Job:
    """One run's input and settings, and the time its phases took."""

    corpus: Path
    bands: int
    seed: int
    verify: bool
    seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))

    @contextmanager
    def timed(self, phase: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[phase] += time.perf_counter() - start

    def text_batches(self) -> Iterator[list[str]]:
        with self.corpus.open("rb") as lines:
            while True:
                with self.timed("read"):
                    texts = [json.loads(line)["text"] for line in islice(lines, BATCH)]
                if not texts:
                    return
                yield texts

    def shingle_batches(self) -> Iterator[list[list[str]]]:
        """Yield batches of shingled documents; each is emptied when the next is asked for."""
        for texts in self.text_batches():
            with self.timed("shingle"):
                batch = [shingles(text) for text in texts]
            yield batch
            with self.timed("shingle"):
                batch.clear()

    def pairs(self, candidates: list[list[int]], estimate: Callable[[int, int], float]) -> Rows:
        """Turn each document's LSH candidates into pairs."""
        return [
            (i, j)
            for i, found in enumerate(candidates)
            for j in found
            if i < j and (not self.verify or estimate(i, j) >= THRESHOLD)
        ]


def run_datasketch(job: Job) -> Rows:
    from datasketch import MinHash, MinHashLSH

    sketches = []
    for batch in job.shingle_batches():
        with job.timed("sketch"):
            encoded = (map(str.encode, tokens) for tokens in batch)
            sketches += MinHash.bulk(encoded, num_perm=SLOTS, seed=job.seed)
    with job.timed("lsh"):
        index = MinHashLSH(num_perm=SLOTS, params=(job.bands, SLOTS // job.bands))
        for i, sketch in enumerate(sketches):
            index.insert(i, sketch, check_duplication=False)
        candidates = [index.query(sketch) for sketch in sketches]
        return job.pairs(candidates, lambda i, j: sketches[i].jaccard(sketches[j]))


def run_rensa(job: Job) -> Rows:
    from rensa import RMinHash, RMinHashLSH

    sketches = []
    for batch in job.shingle_batches():
        with job.timed("sketch"):
            sketches += RMinHash.from_token_sets(batch, SLOTS, job.seed)
    with job.timed("lsh"):
        index = RMinHashLSH(THRESHOLD, SLOTS, job.bands)
        index.insert_many(sketches)
        return job.pairs(index.query_all(sketches), lambda i, j: sketches[i].jaccard(sketches[j]))


def run_fastsketchlsh(job: Job) -> Rows:
    import numpy as np
    from FastSketchLSH import LSH, FastSimilaritySketch

    sketcher = FastSimilaritySketch(SLOTS, job.seed)
    parts = []
    for batch in job.shingle_batches():
        with job.timed("sketch"):
            parts.append(sketcher.batch(batch))
    with job.timed("lsh"):
        matrix = np.concatenate(parts)
        index = LSH(SLOTS, job.bands)
        index.insert(matrix)
        return job.pairs(
            index.query(matrix), lambda i, j: np.count_nonzero(matrix[i] == matrix[j]) / SLOTS
        )


def run_gaoya(job: Job, *, native: bool) -> Rows:
    """Gaoya takes no seed, and sketches each document twice: to insert and to query."""
    from gaoya.minhash import MinHashStringIndex

    index = MinHashStringIndex(
        jaccard_threshold=THRESHOLD if job.verify else 0.0,
        num_bands=job.bands,
        band_size=SLOTS // job.bands,
        analyzer="word" if native else lambda tokens: tokens,
        ngram_range=(NGRAM, NGRAM) if native else None,
        id_container="smallvec",
    )
    rows: Rows = []
    for batch in job.text_batches() if native else job.shingle_batches():
        with job.timed("sketch+lsh"):
            ids = list(range(index.size(), index.size() + len(batch)))
            index.par_bulk_insert_docs(ids, batch)
            for j, found in zip(ids, index.par_bulk_query(batch), strict=True):
                rows += [(i, j) for i in found if i < j]
    return rows


def run_setsimilaritysearch(job: Job) -> Rows:
    from SetSimilaritySearch import all_pairs

    sets = [set(tokens) for batch in job.shingle_batches() for tokens in batch]
    with job.timed("join"):
        found = all_pairs(sets, similarity_func_name="jaccard", similarity_threshold=THRESHOLD)
        return [(min(i, j), max(i, j)) for i, j, _ in found]


PEERS: dict[str, Callable[[Job], Rows]] = {
    "datasketch": run_datasketch,
    "fastsketchlsh": run_fastsketchlsh,
    "gaoya": partial(run_gaoya, native=False),
    "gaoya-native": partial(run_gaoya, native=True),
    "rensa": run_rensa,
    "setsimilaritysearch": run_setsimilaritysearch,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("corpus", type=Path, metavar="CORPUS.jsonl")
    parser.add_argument("out", type=Path, metavar="PAIRS_OUT.tsv")
    parser.add_argument("--bands", type=int, default=16, help="LSH bands (default: 16)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-verify", action="store_true", help="write all LSH candidates")
    args = parser.parse_args()

    job = Job(args.corpus, args.bands, args.seed, verify=not args.no_verify)
    rows = PEERS[args.peer](job)
    with args.out.open("w") as out:
        out.writelines("\t".join(map(str, row)) + "\n" for row in sorted(rows))
    print(*(f"{phase}={seconds:.2f}" for phase, seconds in job.seconds.items()), file=sys.stderr)


if __name__ == "__main__":
    main()
