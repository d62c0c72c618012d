"""`minwise.dedup` gives the command's result."""

import random
from pathlib import Path
from typing import Any

import pytest

import command
import minwise
from collection import tangled, words

OPTIONS = [
    {},
    {"transitive": True},
    {"threshold": 0.6, "ngram": 2, "tokens": "whitespace", "normalize": "none"},
    {"threshold": 1, "tokens": "chars", "normalize": "nfc", "threads": 1},
    # With so low a recall, which pairs are found depends on every slot.
    {"recall": 0.2, "slots": 32, "seed": 7, "family": "tabulation"},
]


@pytest.mark.parametrize("options", OPTIONS, ids=str)
def test_removals_and_pairs_are_the_commands(options: dict[str, Any]) -> None:
    texts = [*tangled(), "cut \ud83d", "cut \ud83d", "cut \ud83e"]
    result = minwise.dedup(texts, **options)
    assert command.as_printed(result.removed) == command.table("removed", texts, **options)
    removed = {removal.position for removal in result.removed}
    assert result.kept == [at for at in range(len(texts)) if at not in removed]
    assert result.pairs is None

    pairs = minwise.dedup(texts, pairs=True, **options).pairs
    assert pairs and command.as_printed(pairs) == command.table("pairs", texts, **options)


def test_the_summary_is_the_commands() -> None:
    result = minwise.dedup([None, "", "text"])
    report = command.report("dedup", "-", stdin='{"text": null}\n{"text": ""}\n{"text": "text"}\n')
    assert result.empty_count == report["empty"] == 2
    assert result.expected_recall == report["expected_recall"]
    assert vars(result.guarantee) == report["guarantee"]


def test_a_chain_keeps_its_ends_unless_it_is_transitive() -> None:
    chain = [words(1), words(9), words(17)]
    assert minwise.dedup(chain, ngram=1).removed == [(1, 0, 92 / 108)]
    assert minwise.dedup(chain, ngram=1, transitive=True).removed[1] == (2, 0, 84 / 116)


def test_bytes_seed_a_run_as_a_seed_file_does(tmp_path: Path) -> None:
    seed, texts = random.Random(1).randbytes(4000), tangled()
    (tmp_path / "seed").write_bytes(seed)
    expected = command.table("removed", texts, recall=0.2, seed_file=tmp_path / "seed")
    assert command.as_printed(minwise.dedup(texts, recall=0.2, seed=seed).removed) == expected
    assert command.as_printed(minwise.dedup(texts, recall=0.2).removed) != expected


def test_a_run_with_a_random_seed_can_be_repeated() -> None:
    first, second = (minwise.dedup(tangled(), recall=0.2, seed="random") for _ in range(2))
    assert first.seed != second.seed
    assert minwise.dedup(tangled(), recall=0.2, seed=first.seed) == first


def test_a_recall_out_of_reach_is_pointed_out_at_the_call() -> None:
    with pytest.warns(UserWarning, match="expect to find only 72.37%") as warnings:
        minwise.dedup(["text"], threshold=0.01)
    assert warnings[0].filename == __file__


@pytest.mark.parametrize(
    ("options", "kind", "cause"),
    [
        ({"threshold": 0}, ValueError, "threshold"),
        ({"threshold": float("nan")}, ValueError, "threshold"),
        ({"threshold": "0.8"}, TypeError, "threshold must be a number, not str"),
        ({"recall": 1.5}, ValueError, "recall"),
        ({"ngram": 0}, ValueError, "n-gram"),
        ({"ngram": -1}, ValueError, "ngram must be from"),
        ({"ngram": 2.0}, TypeError, "ngram must be a whole number, not float"),
        ({"slots": 2**40}, ValueError, "slots"),
        ({"tokens": "letters"}, ValueError, "tokens must be one of .*words"),
        ({"normalize": None}, TypeError, "normalize must be a string"),
        ({"family": "md5"}, ValueError, "there is no family"),
        ({"family": "linear:p=101"}, ValueError, "cannot sketch with linear:p=101"),
        ({"seed": 2**64}, ValueError, "seed must be from"),
        ({"seed": "7"}, ValueError, "random"),
        ({"seed": "0xg"}, ValueError, "hexadecimal"),
        ({"seed": b"short"}, ValueError, "5 bytes are too few"),
        ({"threads": 0}, ValueError, "threads must be from 1"),
    ],
    ids=str,
)
def test_a_bad_option_is_named(options: dict[str, Any], kind: type[Exception], cause: str) -> None:
    with pytest.raises(kind, match=cause):
        minwise.dedup(["text"], **options)


def test_a_string_is_no_flag() -> None:
    with pytest.raises(TypeError, match="transitive"):
        minwise.dedup(["red fox"], transitive="no")


def test_removals_that_ignore_symbols_are_pointed_out() -> None:
    sums = ["What is 5+3?", "What is 5*3?"]
    with pytest.warns(UserWarning, match=r'5\*3.*tokens="symbols"'):
        assert minwise.dedup(sums).kept == [0]
    assert minwise.dedup(sums, tokens="symbols").kept == [0, 1]


def test_variant_forms_are_ignored_when_asked() -> None:
    texts = ["in 2024", "i\N{SOFT HYPHEN}n \N{FULLWIDTH DIGIT TWO}024"]
    assert minwise.dedup(texts).kept == [0, 1]
    assert minwise.dedup(texts, normalize="compat").kept == [0]
