"""Pickles are stored data. The committed sample must load for good: never write it again."""

import copy
import pickle
import pickletools
import re
from pathlib import Path
from typing import Any

import pytest

from minwise import (
    Estimate,
    Family,
    HashFunction,
    KeySketcher,
    LshIndex,
    TextSketcher,
    TokenSketcher,
)

SAMPLE = Path(__file__).parent / "samples/v1.pickle"


def one_of_each() -> dict[str, Any]:
    texts = TextSketcher(8, ngram=2, tokens="chars", normalize="nfc", seed=3)
    tokens = TokenSketcher(4, kind="bottom-k", family="polynomial:t=2", seed=bytes(range(1, 99)))
    keys = KeySketcher(8, kind="k-mins")
    index = LshIndex(texts, 0.7, recall=0.9)
    index.insert("fox", texts.sketch("red fox"))
    index.insert((2, "hen"), texts.sketch("red hen"))
    return {
        "family": Family("linear:p=1009"),
        "function": HashFunction("polynomial:t=2", seed=5),
        "sketchers": [texts, tokens, keys],
        "sketches": [texts.sketch("Fox"), tokens.sketch(["Fox"]), keys.sketch([1, 2])],
        "signature": keys.sketch([1, 2]).pack(3, seed=4),
        "index": index,
    }


def assert_work_as_new(loaded: dict[str, Any]) -> None:
    new = one_of_each()
    for name in ("family", "sketches", "signature", "index"):
        assert loaded[name] == new[name]
    assert loaded["function"](12345) == new["function"](12345)
    texts, tokens, keys = loaded["sketchers"]
    assert [texts.sketch("Fox"), tokens.sketch(["Fox"]), keys.sketch([1, 2])] == new["sketches"]
    index = loaded["index"]
    assert (index.threshold, index.banding) == (0.7, new["index"].banding)
    assert index.query(index.sketcher.sketch("red hen"))[0] == ((2, "hen"), 1.0)


def test_the_committed_sample_loads() -> None:
    assert_work_as_new(pickle.loads(SAMPLE.read_bytes()))


@pytest.mark.parametrize("protocol", [0, 2, pickle.HIGHEST_PROTOCOL])
def test_everything_comes_back(protocol: int) -> None:
    assert_work_as_new(pickle.loads(pickle.dumps(one_of_each(), protocol)))
    assert_work_as_new(copy.deepcopy(one_of_each()))


def test_a_pickle_names_nothing_private() -> None:
    steps = pickletools.genops(pickle.dumps(one_of_each(), 2))
    names = {name for step, name, _ in steps if step.name == "GLOBAL" and "minwise" in name}
    assert len(names) == 8 and not any("_" in name for name in names)


def test_a_random_seed_is_stored_in_full() -> None:
    sketcher = KeySketcher(seed="random")
    assert pickle.loads(pickle.dumps(sketcher)).sketch([1]) == sketcher.sketch([1])


def test_a_seed_is_pickled_once_for_all_its_sketches() -> None:
    sketcher = KeySketcher(8, family="tabulation", seed="random")
    sketches = sketcher.sketch_many([[key] for key in range(20)])
    sketches += [sketch.pack(1) for sketch in sketches]
    pickled = pickle.dumps(sketches)
    assert pickle.loads(pickled) == sketches
    assert len(sketcher.seed) < len(pickled) < 1.2 * len(sketcher.seed)


def test_a_newer_version_is_refused_by_name() -> None:
    objects = one_of_each()
    for value in [*objects.pop("sketchers"), *objects.pop("sketches"), *objects.values()]:
        state = value.__getstate__()
        first = 3 if state[0] == 1 else re.sub('"version":[12]', '"version":3', state[0])
        with pytest.raises(ValueError, match="version (is )?3, but this release"):
            value.__setstate__((first, *state[1:]))


def test_an_estimate_from_before_it_had_a_kind_loads() -> None:
    old = b"cminwise\nEstimate\n)\x81(lF0.5\naF0.25\naF0.75\naNab."
    assert pickle.loads(old) == Estimate(0.5, 0.25, 0.75, None, "random-function")
    new = Estimate(0.5, 0.25, 0.75, 0.1, "proved")
    assert pickle.loads(pickle.dumps(new)) == new


def test_a_damaged_state_is_refused() -> None:
    objects = one_of_each()
    sketch, index = objects["sketches"][0], objects["index"]
    identity, data = sketch.__getstate__()
    with pytest.raises(ValueError, match="number of slots"):
        sketch.__setstate__((identity.replace('"size":8', '"size":9'), data))
    version, fields = index.__getstate__()
    with pytest.raises(ValueError, match="number of slots"):
        index.__setstate__((version, fields | {"entries": [("fox", bytes(8))]}))
