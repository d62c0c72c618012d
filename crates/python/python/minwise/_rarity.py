"""How many of a stream's keys are rare."""

from collections.abc import Iterator
from itertools import islice

from minwise import _arguments, _native
from minwise._arguments import KEY_BATCH, Keys, Seed, key_array, whole
from minwise._dedup import Rule
from minwise._family import Family, as_family
from minwise._sketch import Estimate


def rarity(
    keys: Keys,
    count: int = 1,
    *,
    slots: int = Rule.slots,
    family: str | Family = Rule.family,
    seed: Seed = Rule.seed,
) -> Estimate:
    """The share of a stream's distinct keys that occur exactly `count` times.

    Keys are whole numbers below 2**64. An iterator is read once, in fixed memory. The interval is
    proved if the family has a certificate, as the default has; see the estimate's `kind`.

    >>> once = rarity([*range(1000), *range(300)])
    >>> once.kind, once.low < 0.7 < once.high
    ('proved', True)
    """
    count, slots = whole("count", count), whole("slots", slots)
    sketch = _native.Rarity(as_family(family)._native, slots, _arguments.seed(seed))
    if isinstance(keys, Iterator | range):
        stream = iter(keys)
        while batch := list(islice(stream, KEY_BATCH)):
            sketch.update(key_array(batch))
    else:
        sketch.update(key_array(keys).ravel())
    return Estimate(*sketch.estimate(count))
