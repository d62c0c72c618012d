"""Near-duplicate removal in one process."""

import math
import warnings
from dataclasses import dataclass
from typing import NamedTuple

from minwise import _arguments, _native, _texts
from minwise._arguments import Normalization, Seed, Tokens, flag, real, string, whole
from minwise._family import DEFAULT_FAMILY, MAX_SET_SIZE, Family, Guarantee, as_family
from minwise._texts import Texts


@dataclass(kw_only=True)
class Rule:
    """Everything that a result depends on, with its default. Unlike a deduplicator, it pickles."""

    threshold: float = 0.8
    recall: float = 0.99
    ngram: int = 5
    tokens: Tokens = "words"
    normalize: Normalization = "fold"
    slots: int = 128
    family: str | Family = DEFAULT_FAMILY
    seed: Seed = 0
    transitive: bool = False
    pairs: bool = False

    def __post_init__(self) -> None:
        self.threshold = real("threshold", self.threshold)
        self.recall = real("recall", self.recall)
        self.ngram, self.slots = whole("ngram", self.ngram), whole("slots", self.slots)
        self.seed = _arguments.seed(self.seed)
        self.transitive, self.pairs = flag("transitive", self.transitive), flag("pairs", self.pairs)
        string("tokens", self.tokens)
        string("normalize", self.normalize)

    def deduplicator(self) -> _native.Deduplicator:
        return _native.Deduplicator(as_family(self.family)._native, self)


def warn_of_low_recall(expected: float, wanted: float, stacklevel: int) -> None:
    if expected < wanted:
        # Rounded down, so that the shortfall shows.
        share = math.floor(1e4 * expected) / 1e4
        warnings.warn(
            f"expect to find only {share:.2%} of the pairs at this threshold; use more slots",
            stacklevel=stacklevel + 1,
        )


class Removal(NamedTuple):
    """A removed text, the kept text that it gave way to, and their exact Jaccard similarity."""

    position: int
    kept_position: int
    jaccard: float


class Pair(NamedTuple):
    """The positions of two texts that match, and their exact Jaccard similarity."""

    earlier: int
    later: int
    jaccard: float


@dataclass(frozen=True, repr=False)
class Deduplication:
    """What `dedup` found. Positions count from 0, whatever a series' index is.

    Attributes:
        kept: the positions of the texts that stay, in order.
        removed: the other texts, in order. Each names its earliest kept match or, in a
            transitive run, the first text of its component.
        pairs: every match, in order; None unless they were asked for.
        empty_count: how many texts were empty or absent. They are all kept.
        expected_recall: the chance of finding a pair that lies just at the threshold.
        guarantee: what is proved about the fairness of each slot.
        seed: the `seed` that repeats this run.
    """

    kept: list[int]
    removed: list[Removal]
    pairs: list[Pair] | None
    empty_count: int
    expected_recall: float
    guarantee: Guarantee
    seed: int | str

    def __repr__(self) -> str:
        return f"<Deduplication: {len(self.kept):,} kept, {len(self.removed):,} removed>"


def dedup(
    texts: Texts,
    threshold: float = Rule.threshold,
    *,
    recall: float = Rule.recall,
    ngram: int = Rule.ngram,
    tokens: Tokens = Rule.tokens,
    normalize: Normalization = Rule.normalize,
    slots: int = Rule.slots,
    family: str | Family = Rule.family,
    seed: Seed = Rule.seed,
    transitive: bool = Rule.transitive,
    pairs: bool = Rule.pairs,
    threads: int | None = None,
) -> Deduplication:
    """Remove each text that has an earlier kept text within the threshold, as the command does.

    A text is its set of n-grams. Sketches only propose pairs: each removal is checked on the
    full sets.

    Args:
        texts: any iterable of strings, a pandas or Polars series, or an Arrow array or stream.
            Arrow data is not copied. None, NaN, NA and null are absent texts, which are kept.
        threshold: the least Jaccard similarity of a match.
        recall: the chance wanted of finding a pair that lies just at the threshold.
        ngram: tokens in an n-gram. A text with fewer is a single n-gram.
        tokens: runs of letters, marks and digits; runs between white space; characters; or words
            and each symbol, for code, formulas and emoji.
        normalize: ignore case and how accents are encoded; only the latter; neither; or both, and
            also variant forms (ligatures, full-width digits) and invisible characters.
        slots: slots in a sketch.
        family: the hash family, or its name.
        seed: as for `Family.function`.
        transitive: keep only the first text of each chain of matches, though its ends may be
            unlike.
        pairs: also list every match. A group of g copies has about g²/2.
        threads: one a core by default. The result is the same.

    >>> dedup(["Red fox", "blue jay", None, "red fox!"]).removed
    [Removal(position=3, kept_position=0, jaccard=1.0)]
    """
    rule = Rule(
        threshold=threshold,
        recall=recall,
        ngram=ngram,
        tokens=tokens,
        normalize=normalize,
        slots=slots,
        family=family,
        seed=seed,
        transitive=transitive,
        pairs=pairs,
    )
    deduplicator, threads = rule.deduplicator(), _arguments.thread_count(threads)
    warn_of_low_recall(deduplicator.expected_recall(), rule.recall, stacklevel=2)
    outcome = deduplicator.run(_texts.hold(texts), threads, checks_symbols=True)
    if found := outcome["ignored_symbols"]:
        warnings.warn(f'{found}; if they matter, pass tokens="symbols"', stacklevel=2)
    return Deduplication(
        kept=outcome["kept"],
        removed=[Removal(*pair) for pair in outcome["removed"]],
        pairs=[Pair(a, b, jaccard) for b, a, jaccard in outcome["pairs"]] if pairs else None,
        empty_count=outcome["empty_count"],
        expected_recall=deduplicator.expected_recall(),
        guarantee=Guarantee(*deduplicator.guarantee(MAX_SET_SIZE)),
        seed=deduplicator.seed(),
    )
