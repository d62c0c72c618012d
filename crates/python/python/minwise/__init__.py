"""Near-duplicate removal and MinHash, on hash families whose fairness is proved.

>>> import minwise
>>> minwise.dedup(["Red fox", "blue jay", "red fox!"]).kept
[0, 1]

For the same options, every value is that of the Rust crates and of the `minwise` command.
`minwise.spark` deduplicates Spark data frames.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from minwise._audit import Audit, Measurement, Share, audit
from minwise._dedup import Deduplication, Pair, Removal, dedup
from minwise._family import Family, Guarantee, HashFunction, families
from minwise._index import LshIndex, Match, ProvedRecall
from minwise._native import VERSION as _VERSION
from minwise._plan import Candidate, Plan, plan
from minwise._rarity import rarity
from minwise._sketch import BBitSignature, Comparison, Estimate, Sketch
from minwise._sketchers import KeySketcher, TextSketcher, TokenSketcher

__version__ = _VERSION
__all__ = [
    "Audit",
    "BBitSignature",
    "Candidate",
    "Comparison",
    "Deduplication",
    "Estimate",
    "Family",
    "Guarantee",
    "HashFunction",
    "KeySketcher",
    "LshIndex",
    "Match",
    "Measurement",
    "Pair",
    "Plan",
    "ProvedRecall",
    "Removal",
    "Share",
    "Sketch",
    "TextSketcher",
    "TokenSketcher",
    "audit",
    "dedup",
    "families",
    "plan",
    "rarity",
]

# A pickle records where its class lives, and so must never name a private module.
for _name in __all__:
    globals()[_name].__module__ = __name__

if TYPE_CHECKING:
    from minwise import spark as spark
else:

    def __getattr__(name: str) -> object:
        # PySpark is optional, and slow to import.
        if name == "spark":
            return _import_module("minwise.spark")
        raise AttributeError(f"module 'minwise' has no attribute {name!r}")
