"""Sketches, and what is estimated from them."""

from dataclasses import dataclass
from typing import Any, Literal, final

import numpy as np
from numpy.typing import NDArray

from minwise import _arguments, _native
from minwise._arguments import Seed, whole, wrong_type
from minwise._stored import Stored


@dataclass(frozen=True, slots=True)
class Estimate:
    """An estimate, with a 95% interval from `low` to `high`.

    `kind` says what the interval rests on. It is "exact" for a single point, and "proved" if it
    holds for this very family over a random seed. Otherwise it assumes a "random-function", and
    that it holds is measured. `bias` is a proved bound on how far the estimate's mean over all
    seeds lies from the truth, or None if the family gives none.
    """

    value: float
    low: float
    high: float
    bias: float | None
    kind: Literal["exact", "proved", "random-function"] = "random-function"

    def __float__(self) -> float:
        return self.value


def _restore(estimate: Estimate, state: list[Any]) -> None:
    """A pickle from before there was a `kind` gets the default."""
    Estimate.__init__(estimate, *state)


# Within the class, early releases of Python 3.11 would replace it with their own.
Estimate.__setstate__ = _restore  # type: ignore[attr-defined]


@dataclass(frozen=True, slots=True)
class Comparison:
    """How two sets, A and B, overlap.

    `a_in_b` is the share of A that lies in B, and `union` and `intersection` are sizes. The empty
    set lies in every set, and two empty sets have a similarity of 1.
    """

    jaccard: Estimate
    a_in_b: Estimate
    b_in_a: Estimate
    union: Estimate
    intersection: Estimate


@final
class Sketch(Stored[_native.Sketch]):
    """An immutable summary of a set, from a sketcher.

    It knows what made it. Comparing or merging sketches that differ in kind, family, seed, size
    or tokenising raises a `ValueError` that names the difference.

    >>> from minwise import TokenSketcher
    >>> sketch = TokenSketcher().sketch
    >>> sketch(["red"]) | sketch(["fox"]) == sketch(["fox", "red", "fox"])
    True
    """

    __slots__ = ()
    _native_type = _native.Sketch

    def __init__(self) -> None:
        raise TypeError("sketches come from a TextSketcher, a TokenSketcher or a KeySketcher")

    @property
    def values(self) -> NDArray[np.uint64]:
        """The slots, or a bottom-k sketch's least values; read-only."""
        return np.frombuffer(self._native.values(), "<u8")

    @property
    def is_empty(self) -> bool:
        """Whether the set is empty. This is exact."""
        return self._native.is_empty()

    def count(self) -> Estimate:
        """The number of distinct elements."""
        return Estimate(*self._native.count())

    def jaccard(self, other: "Sketch") -> float:
        """The value of `compare(other).jaccard`, without the work for the rest."""
        return self._native.jaccard(native_sketch(other))

    def compare(self, other: "Sketch") -> Comparison:
        """How this set, A, and the other, B, overlap."""
        return Comparison(*(Estimate(*it) for it in self._native.compare(native_sketch(other))))

    def proved_jaccard(self, other: "Sketch") -> Estimate | None:
        """`compare(other).jaccard`, with an interval that is proved for the sketches' own family.

        That takes k-mins or bottom-k sketches, and a family such as the default. Otherwise it is
        None.

        >>> from minwise import KeySketcher
        >>> sketch = KeySketcher(kind="k-mins").sketch
        >>> sketch(range(900)).proved_jaccard(sketch(range(100, 1000))).kind
        'proved'
        """
        fields = self._native.proved_jaccard(native_sketch(other))
        return None if fields is None else Estimate(*fields)

    def merge(self, *others: "Sketch") -> "Sketch":
        """The sketch of the union of all the sets, as `|` gives for two."""
        union = self._native
        for other in others:
            union = union.merge(native_sketch(other))
        return Sketch._wrap(union)

    def pack(self, bits: int, *, seed: Seed = 0) -> "BBitSignature":
        """Shrink a fast or k-mins sketch to 1 to 32 `bits` a slot.

        Signatures that are to be compared need one seed, so for real random bits give the same
        16 `bytes` each time.
        """
        if isinstance(seed, str) and seed == "random":
            raise ValueError('with seed="random" no two signatures would compare; give 16 bytes')
        packed = self._native.pack(whole("bits", bits, 1, 32), _arguments.seed(seed))
        return BBitSignature._wrap(packed)

    def __or__(self, other: "Sketch") -> "Sketch":
        return self.merge(other) if isinstance(other, Sketch) else NotImplemented

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Sketch) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._native.values())

    def __repr__(self) -> str:
        return f"<Sketch: {self._native.kind()}, size {self._native.size()}>"


@final
class BBitSignature(Stored[_native.BBitSignature]):
    """A sketch with a few bits a slot, from `Sketch.pack`. It estimates similarity alone."""

    __slots__ = ()
    _native_type = _native.BBitSignature

    def __init__(self) -> None:
        raise TypeError("signatures come from Sketch.pack")

    @property
    def bits(self) -> int:
        """The bits kept of each slot."""
        return self._native.bits()

    @property
    def seed(self) -> int | str:
        """The `seed` with which `Sketch.pack` gives signatures that compare with this one."""
        return self._native.seed()

    @property
    def words(self) -> NDArray[np.uint64]:
        """The slots, `64 // bits` in a word from the low bits up; read-only."""
        return np.frombuffer(self._native.words(), "<u8")

    def jaccard(self, other: "BBitSignature") -> float:
        """The estimate. For unlike sets it can fall below 0, which keeps it unbiased."""
        return self._native.jaccard(_native_signature(other))

    def compare(self, other: "BBitSignature") -> Estimate:
        """`jaccard` with its interval."""
        return Estimate(*self._native.compare(_native_signature(other)))

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, BBitSignature) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._native.words())

    def __repr__(self) -> str:
        return f"<BBitSignature: {self.bits} bits a slot>"


def native_sketch(sketch: Sketch) -> _native.Sketch:
    if not isinstance(sketch, Sketch):
        raise wrong_type("a sketch", "a Sketch", sketch)
    return sketch._native


def _native_signature(signature: BBitSignature) -> _native.BBitSignature:
    if not isinstance(signature, BBitSignature):
        raise wrong_type("a signature", "a BBitSignature", signature)
    return signature._native
