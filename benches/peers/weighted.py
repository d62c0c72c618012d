"""Time weighted sketches of 128 slots on one thread, and measure their error.

datasketch is run here, on vectors like those of ../weights/trial.rs, and each PROGRAM prints its
own figures. The programs take turns, and a tool's best time counts. Prints a Markdown table.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import time
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

SLOTS = 128
# The entries in a vector, and the pairs that there is time for.
SIZES = {100: 2000, 10_000: 200}

Figures = Iterator[tuple[str, int, float, float]]  # Tool, entries, microseconds, error.


def pair(entries: int, random: np.random.Generator) -> NDArray[np.float64]:
    """Two vectors in the fewest dimensions that hold them, which is datasketch's best case."""
    own = entries // 5
    weights = random.exponential(size=entries)
    vectors = np.zeros((2, entries + own))
    vectors[0, :entries] = weights
    vectors[1, own:] = np.roll(weights * random.uniform(0.5, 1.5, entries), -own)
    return vectors


def datasketch() -> Figures:
    from datasketch import WeightedMinHashGenerator

    random = np.random.default_rng(1)
    for entries, pairs in SIZES.items():
        best, errors = float("inf"), []
        for seed in range(pairs):
            vectors = pair(entries, random)
            generator = WeightedMinHashGenerator(vectors.shape[1], SLOTS, seed)
            # Either of its two ways may be the faster.
            start = time.perf_counter()
            if seed % 2:
                a, b = generator.minhash_many(vectors)
            else:
                a, b = map(generator.minhash, vectors)
            best = min(best, (time.perf_counter() - start) / 2)
            errors.append(a.jaccard(b) - vectors.min(axis=0).sum() / vectors.max(axis=0).sum())
        yield "datasketch", entries, best * 1e6, float(np.sqrt(np.mean(np.square(errors))))


def program(path: str) -> Figures:
    for line in subprocess.check_output([path], text=True).splitlines():
        tool, entries, microseconds, error = line.split("\t")
        yield tool, int(entries), float(microseconds), float(error)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", nargs="+", metavar="PROGRAM")
    parser.add_argument("--turns", type=int, default=3)
    args = parser.parse_args()
    os.environ.update(OMP_NUM_THREADS="1")

    table: dict[str, dict[int, tuple[float, float]]] = {}
    for figures in [*map(program, args.programs * args.turns), datasketch()]:
        for tool, entries, microseconds, error in figures:
            row = table.setdefault(tool, {})
            row[entries] = min((microseconds, error), row.get(entries, (microseconds, error)))

    columns = (f"{size:,} entries: µs | times minwise's | error" for size in SIZES)
    print(f"\n| tool | {' | '.join(columns)} |\n" + "|---" * (1 + 3 * len(SIZES)) + "|")
    for tool, row in table.items():
        cells = (
            f"{took:,.1f} | {took / table['minwise'][size][0]:,.2f} | {error:.4f}"
            for size, (took, error) in row.items()
        )
        print(f"| {tool} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
