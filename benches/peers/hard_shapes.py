"""Write four collections on which a similarity search cannot avoid quadratic work, as FOLDER/SHAPE.jsonl.

They take their words and lines from the corpus of make_corpus.py, which is built in FOLDER on the first run.
"""

from __future__ import annotations

import json
import random
import sys
from collections import Counter
from pathlib import Path

from file_to_pairs import build

COUNT = 400_000


def log_line(dice: random.Random) -> str:
    """Mostly fixed words, and fields that take few values."""
    address = ".".join(str(dice.randrange(limit)) for limit in (3, 200, 250))
    clock = ":".join(f"{dice.randrange(limit):02}" for limit in (24, 60, 60))
    level = dice.choices(["info", "warn", "error"], [8, 1, 1])[0]
    return (
        f"2026-05-{dice.randrange(1, 31):02} {clock} {level} worker {dice.randrange(8)} of the billing service in"
        f" region west finished a scheduled export for account {dice.randrange(4000)} at 172.{address} after"
        f" {dice.randrange(8000)} ms with checksum verified and no retry left pending on queue default"
    )


def title(dice: random.Random, words: list[str]) -> str:
    """A word from each of a few short lists."""
    lists = [
        (1000, 3),
        (1100, 5),
        (1200, 8),
        (1300, 6),
        (1400, 40),
        (1500, 60),
        (1600, 100),
        (2000, 30),
    ]
    return " ".join(
        ["new in stock today", *(words[start + dice.randrange(size)] for start, size in lists)]
    )


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    build(folder / "corpus.jsonl", "make_corpus.py")
    with (folder / "corpus.jsonl").open("rb") as records:
        lines = [
            line
            for record in records
            for line in json.loads(record)["text"].splitlines()
            if len(line) >= 50
        ]
    lines = list(dict.fromkeys(lines))
    dice = random.Random(1)
    dice.shuffle(lines)
    prose = [
        word for line in lines for word in line.lower().split() if word.isascii() and word.isalpha()
    ]
    words = [word for word, _ in Counter(prose).most_common()]
    shapes = {
        "lines": lines[:COUNT],
        "posts": [" ".join(dice.choices(prose, k=dice.randint(6, 24))) for _ in range(COUNT)],
        "titles": [title(dice, words) for _ in range(COUNT)],
        "logs": [log_line(dice) for _ in range(COUNT)],
    }
    for name, texts in shapes.items():
        (folder / f"{name}.jsonl").write_text(
            "".join(json.dumps({"text": text}) + "\n" for text in texts)
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
