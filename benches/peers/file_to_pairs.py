"""Time minwise and its peers from file to pairs, and score each against the exact pairs.

The corpus and its exact pairs are built in FOLDER on the first run. The tools take turns,
so that a slow spell of the machine falls on all of them. Prints Markdown tables.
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
SLOW_PEERS = {"datasketch", "gaoya", "setsimilaritysearch"}
# A run of minwise is so short that it gets this many in each turn.
OWN_RUNS = 5
Pairs = set[tuple[int, int]]


@dataclass
class Tool:
    """A command, and what its runs cost."""

    name: str
    command: list[str | Path]
    copies: int = 1  # So many run at once, and share the time.
    seconds: list[float] = field(default_factory=list)
    peak_mib: float = 0

    def run(self) -> None:
        start, quiet = time.perf_counter(), subprocess.DEVNULL
        processes = [
            subprocess.Popen(self.command, stdout=quiet, stderr=quiet) for _ in range(self.copies)
        ]
        for process in processes:
            with process:
                _, status, usage = os.wait4(process.pid, 0)
            if status != 0:
                sys.exit(f"failed: {' '.join(map(str, self.command))}")
            self.peak_mib = max(self.peak_mib, usage.ru_maxrss / 1024)
        self.seconds.append((time.perf_counter() - start) / self.copies)

    def median(self) -> float:
        return statistics.median(self.seconds)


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
    """The first tool is minwise."""
    ours = tools[0].median()
    print("| tool | seconds | times minwise's | peak MiB | recall | false pairs |")
    print("|---|---|---|---|---|---|")
    for tool in sorted(tools, key=Tool.median):
        seconds, pairs = tool.median(), found[tool.name]
        print(
            f"| {tool.name} | {seconds:.2f} | {seconds / ours:.1f} | {tool.peak_mib:.0f} "
            f"| {len(pairs & exact) / len(exact):.2%} | {len(pairs - exact):,} |"
        )


def print_variants(base: Tool, variants: list[Tool]) -> None:
    print("\n| minwise | seconds | times the first row's | peak MiB |")
    print("|---|---|---|---|")
    for tool in [base, *variants]:
        name, seconds = "as above" if tool is base else tool.name, tool.median()
        print(f"| {name} | {seconds:.2f} | {seconds / base.median():.2f} | {tool.peak_mib:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minwise", type=Path, help="the release build of the command")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--slow-turns", type=int, default=1, help="for the slowest peers")
    args = parser.parse_args()

    args.folder.mkdir(parents=True, exist_ok=True)
    corpus, exact = args.folder / "corpus.jsonl", args.folder / "exact.tsv"
    build(corpus, "make_corpus.py")
    build(exact, "exact_pairs.py", corpus)

    names = ["minwise", "minwise-exact", "variant", *PEERS]
    tables = {name: args.folder / f"{name}.tsv" for name in names}
    default = [args.minwise, "dedup", corpus]
    plain = [*default, "--tokens", "whitespace", "--normalize", "none"]
    # This first run also brings the corpus into the page cache.
    report = json.loads(subprocess.check_output([*plain, "--json", "--quiet"]))
    ours = Tool("minwise", [*plain, "--pairs", tables["minwise"]])
    ours_exact = Tool("minwise-exact", [*plain, "--exact", "--pairs", tables["minwise-exact"]])
    one_thread = [*plain, "--threads", "1", "--pairs", tables["variant"]]
    variants = [
        Tool("with the default tokens and normalising", [*default, "--pairs", tables["variant"]]),
        Tool("on one thread", one_thread),
        # What this machine's second core is worth, when nothing is shared.
        Tool("half of two such runs at once", one_thread, copies=2),
    ]
    cores = len(os.sched_getaffinity(0))
    if cores > 2:
        two = [*plain, "--threads", "2", "--pairs", tables["variant"]]
        variants.append(Tool("on two threads", two))
    script: list[str | Path] = [sys.executable, HERE / "run_peer.py"]
    peers = [Tool(name, [*script, name, corpus, tables[name]]) for name in PEERS]
    for turn in range(args.turns):
        due = [peer for peer in peers if peer.name not in SLOW_PEERS or turn < args.slow_turns]
        for tool in [ours, ours_exact, *variants] * OWN_RUNS + due:
            tool.run()

    found = {name: numbered_pairs(tables[name]) for name in PEERS}
    found |= {it.name: named_pairs(tables[it.name], corpus) for it in [ours, ours_exact]}
    true_pairs = numbered_pairs(exact)
    print(
        f"\n{report['documents']:,} documents, {report['bytes'] / 1e6:.0f} MB, "
        f"{len(true_pairs):,} true pairs; {cores} cores, "
        f"back end {report['backend']}; medians\n"
    )
    print_table([ours, ours_exact, *peers], found, true_pairs)
    print_variants(ours, variants)


if __name__ == "__main__":
    main()
