"""Time minwise and its peers from file to pairs, and score each against the exact pairs.

The corpus and its exact pairs are built in FOLDER on the first run. The tools take turns,
so that a slow spell of the machine falls on all of them. Prints a Markdown table.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from run_peer import PEERS

HERE = Path(__file__).parent
Pairs = set[tuple[int, int]]


@dataclass
class Tool:
    """A command, and what its runs cost."""

    name: str
    command: list[str | Path]
    seconds: list[float] = field(default_factory=list)
    peak_mib: float = 0

    def run(self) -> None:
        start = time.perf_counter()
        with subprocess.Popen(
            self.command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"failed: {' '.join(map(str, self.command))}")
        self.seconds.append(time.perf_counter() - start)
        self.peak_mib = max(self.peak_mib, usage.ru_maxrss / 1024)


def build(target: Path, script: str, *inputs: Path) -> None:
    """Make `target` unless it is there; an interrupted run leaves none."""
    if not target.exists():
        partial = target.with_suffix(".partial")
        subprocess.run([sys.executable, HERE / script, *inputs, partial], check=True)
        partial.rename(target)


def numbered_pairs(path: Path) -> Pairs:
    with path.open() as lines:
        return {(int(row[0]), int(row[1])) for row in map(str.split, lines)}


def named_pairs(path: Path, corpus: Path) -> Pairs:
    with corpus.open("rb") as lines:
        numbers = {json.loads(line)["id"]: number for number, line in enumerate(lines)}
    with path.open(newline="") as table:
        rows = csv.DictReader(table, delimiter="\t")
        return {(numbers[row["id_a"]], numbers[row["id_b"]]) for row in rows}


def print_table(tools: list[Tool], found: dict[str, Pairs], exact: Pairs) -> None:
    ours = statistics.median(tools[0].seconds)
    print("| tool | seconds | times minwise's | peak MiB | recall | false pairs |")
    print("|---|---|---|---|---|---|")
    for tool in tools:
        seconds, pairs = statistics.median(tool.seconds), found[tool.name]
        print(
            f"| {tool.name} | {seconds:.2f} | {seconds / ours:.1f} | {tool.peak_mib:.0f} "
            f"| {len(pairs & exact) / len(exact):.2%} | {len(pairs - exact):,} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minwise", type=Path, help="the release build of the command")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()

    args.folder.mkdir(parents=True, exist_ok=True)
    corpus, exact = args.folder / "corpus.jsonl", args.folder / "exact.tsv"
    build(corpus, "make_corpus.py")
    build(exact, "exact_pairs.py", corpus)

    tables = {name: args.folder / f"{name}.tsv" for name in ["minwise", *PEERS]}
    dedup = [args.minwise, "dedup", corpus, "--tokens", "whitespace", "--normalize", "none"]
    tools = [Tool("minwise", [*dedup, "--pairs", tables["minwise"]])]
    for name in PEERS:
        tools.append(Tool(name, [sys.executable, HERE / "run_peer.py", name, corpus, tables[name]]))
    for _ in range(args.runs):
        for tool in tools:
            tool.run()

    found = {name: numbered_pairs(tables[name]) for name in PEERS}
    found["minwise"] = named_pairs(tables["minwise"], corpus)
    true_pairs = numbered_pairs(exact)
    report = json.loads(subprocess.check_output([*dedup, "--json", "--quiet"]))
    print(
        f"{report['documents']:,} documents, {report['bytes'] / 1e6:.0f} MB, "
        f"{len(true_pairs):,} true pairs; {os.cpu_count()} cores, back end {report['backend']}; "
        f"median of {args.runs} runs\n"
    )
    print_table(tools, found, true_pairs)


if __name__ == "__main__":
    main()
