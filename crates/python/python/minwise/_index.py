"""Finding similar sketches without looking at them all."""

import itertools
import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, Generic, NamedTuple, TypeVar, final

from minwise import _native, _stored
from minwise._arguments import real, whole, wrong_type
from minwise._dedup import Rule, warn_of_low_recall
from minwise._sketch import Sketch, native_sketch
from minwise._sketchers import KeySketcher, Sketcher, TextSketcher, TokenSketcher

Key = TypeVar("Key", bound=Hashable)


class Match(NamedTuple, Generic[Key]):
    """A key, and the estimated Jaccard similarity of its set to the one sought."""

    key: Key
    jaccard: float


class ProvedRecall(NamedTuple):
    """The least chances, over a random seed, that `candidates` and `query` report a similar set."""

    candidates: float
    query: float


@final
class LshIndex(Mapping[Key, Sketch]):
    """One sketcher's fast or k-mins sketches, under any hashable keys, filed by their bands.

    The bands are chosen to make a set of similarity `threshold` a candidate with probability
    `recall`. It reads like a dictionary, and threads may share it. Results come best first, and
    equals in the order of insertion.

    >>> sketcher = KeySketcher()
    >>> index = LshIndex(sketcher, threshold=0.7)
    >>> index.insert("near", sketcher.sketch(range(10, 1000)))
    >>> index.insert("far", sketcher.sketch(range(700, 2000)))
    >>> [match.key for match in index.query(sketcher.sketch(range(1000)))]
    ['near']
    """

    def __init__(
        self,
        sketcher: TextSketcher | TokenSketcher | KeySketcher,
        threshold: float = Rule.threshold,
        *,
        recall: float = Rule.recall,
    ) -> None:
        if not isinstance(sketcher, Sketcher):
            raise wrong_type("sketcher", "a TextSketcher, TokenSketcher or KeySketcher", sketcher)
        self._start(sketcher, real("threshold", threshold), real("recall", recall))
        warn_of_low_recall(self._native.expected_recall(), self._recall, stacklevel=2)

    def _start(
        self, sketcher: TextSketcher | TokenSketcher | KeySketcher, threshold: float, recall: float
    ) -> None:
        self._sketcher, self._threshold, self._recall = sketcher, threshold, recall
        self._native = _native.LshIndex(sketcher._native.empty_sketch(), threshold, recall)
        self._serials: dict[Key, int] = {}
        self._keys: dict[int, Key] = {}
        self._new_serials = itertools.count()
        self._lock = threading.Lock()

    @property
    def sketcher(self) -> TextSketcher | TokenSketcher | KeySketcher:
        """What makes this index's sketches. It is pickled with the index."""
        return self._sketcher

    @property
    def threshold(self) -> float:
        """The least estimate that `query` reports."""
        return self._threshold

    @property
    def banding(self) -> tuple[int, int]:
        """The number of bands, and of slots in each."""
        with self._lock:
            return self._native.banding()

    def proved_recall(self, jaccard: float) -> ProvedRecall | None:
        """The recall that is proved for a set of this similarity or more.

        That takes a k-mins sketcher, and a family such as the default. Otherwise it is None.
        """
        with self._lock:
            chances = self._native.proved_recall(real("jaccard", jaccard))
        return None if chances is None else ProvedRecall(*chances)

    def insert(self, key: Key, sketch: Sketch) -> None:
        """File `sketch` under `key`, in place of any that is there."""
        with self._lock:
            serial = self._serials.get(key, next(self._new_serials))
            self._native.insert(serial, native_sketch(sketch))
            self._serials.pop(key, None)
            self._serials[key], self._keys[serial] = serial, key

    def remove(self, key: Key) -> None:
        """Take out the sketch under `key`, or raise `KeyError`."""
        with self._lock:
            serial = self._serials.pop(key)
            self._native.remove(serial)
            del self._keys[serial]

    def candidates(self, sketch: Sketch) -> list[Match[Key]]:
        """Everything that shares a band. Start from these if you can check the full sets."""
        return self._search(self._native.candidates, native_sketch(sketch))

    def query(self, sketch: Sketch) -> list[Match[Key]]:
        """The candidates whose estimate reaches the threshold.

        For a set just at the threshold, it does so about half of the time.
        """
        return self._search(self._native.query, native_sketch(sketch))

    def top(self, sketch: Sketch, count: int) -> list[Match[Key]]:
        """The `count` most similar, leaving out any that agree in no slot.

        Every sketch is looked at, unless enough candidates beat all that share no band.
        """
        return self._search(self._native.top, native_sketch(sketch), whole("count", count))

    def _search(
        self, search: Callable[..., list[tuple[int, float]]], *arguments: object
    ) -> list[Match[Key]]:
        with self._lock:
            return [Match(self._keys[serial], it) for serial, it in search(*arguments)]

    def __getitem__(self, key: Key) -> Sketch:
        with self._lock:
            return Sketch._wrap(self._native.get(self._serials[key]))

    def __contains__(self, key: object) -> bool:
        return key in self._serials

    def __iter__(self) -> Iterator[Key]:
        # A copy, so that entries may be replaced on the way.
        with self._lock:
            return iter(list(self._serials))

    def __len__(self) -> int:
        return len(self._serials)

    def __getstate__(self) -> object:
        with self._lock:
            entries = [(key, self._native.get(it).values()) for key, it in self._serials.items()]
        options = {"sketcher": self._sketcher, "threshold": self._threshold, "recall": self._recall}
        return _stored.stamp({**options, "entries": entries})

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        fields = _stored.unstamp(state)
        self._start(fields["sketcher"], fields["threshold"], fields["recall"])
        for key, values in fields["entries"]:
            self.insert(key, Sketch._wrap(self._native.sketch_of(values)))

    def __repr__(self) -> str:
        return f"<LshIndex: {len(self):,} sketches, threshold {self._threshold}>"
