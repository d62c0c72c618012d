"""Intervals and recall that are proved for the real family."""

import numpy as np
import pytest

from minwise import KeySketcher, LshIndex, rarity


@pytest.mark.parametrize("kind", ["k-mins", "bottom-k"])
def test_a_proved_interval_holds_the_usual_one(kind):
    a, b = KeySketcher(kind=kind).sketch_many([range(900), range(100, 1000)])
    usual, proved = a.compare(b).jaccard, a.proved_jaccard(b)
    assert (usual.kind, proved.kind, proved.value) == ("random-function", "proved", usual.value)
    assert proved.low < usual.low < 0.8 < usual.high < proved.high


@pytest.mark.parametrize(
    "options",
    [{}, {"kind": "k-mins", "family": "tabulation"}, {"kind": "k-mins", "seed": "0x2a"}],
)
def test_nothing_is_proved_where_the_proof_does_not_apply(options):
    sketcher = KeySketcher(**options)
    assert sketcher.sketch([1, 2]).proved_jaccard(sketcher.sketch([2])) is None
    assert LshIndex(sketcher).proved_recall(0.9) is None


def test_an_index_over_k_mins_has_a_proved_recall():
    index = LshIndex(KeySketcher(kind="k-mins"))
    assert index.proved_recall(0.8).candidates == pytest.approx(0.9981, abs=1e-4)
    assert index.proved_recall(0.9).query > 0.999
    with pytest.raises(ValueError, match="the similarity is 2"):
        index.proved_recall(2)


def test_rarity_is_the_same_from_any_kind_of_stream():
    keys = [*range(1000), *range(300)]
    twice = rarity(keys, 2)
    assert twice.kind == "proved" and twice.low < 0.3 < twice.high
    assert rarity(iter(keys), 2) == rarity(np.array(keys), 2) == twice
    assert rarity(keys, family="tabulation").kind == "random-function"
    assert (rarity([]).value, rarity([]).kind) == (0, "exact")


def test_a_signature_tells_its_seed():
    sketch = KeySketcher().sketch([1, 2])
    signature = sketch.pack(3, seed=bytes(range(16)))
    assert sketch.pack(signature.bits, seed=signature.seed) == signature
