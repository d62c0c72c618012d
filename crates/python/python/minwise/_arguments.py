"""Checks of plain arguments, whose errors name the argument."""

import math
import numbers
import operator
import sys
from collections.abc import Iterable, Sized
from typing import Any, Literal, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

Seed: TypeAlias = int | str | bytes
Tokens: TypeAlias = Literal["words", "whitespace", "chars", "symbols"]
Normalization: TypeAlias = Literal["fold", "nfc", "none", "compat"]
Keys: TypeAlias = Iterable[SupportsIndex] | NDArray[np.integer[Any]]

LAST_KEY = 2**64 - 1
# Keys in one native call. Ctrl-C is noticed between two calls.
KEY_BATCH = 2**18


def wrong_type(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def whole(name: str, value: SupportsIndex, least: int = 0, most: int = LAST_KEY) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise wrong_type(name, "a whole number", value)
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def real(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong_type(name, "a number", value)
    return float(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise wrong_type(name, "True or False", value)
    return bool(value)


def string(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise wrong_type(name, "a string", value)
    return value


def seed(value: Seed) -> Seed:
    return value if isinstance(value, str | bytes) else whole("seed", value)


def thread_count(value: int | None) -> int | None:
    return None if value is None else whole("threads", value, 1, 1024)


def set_size(value: int) -> int:
    """2**64 stands for the nearest count that there is room for."""
    return min(whole("max_set_size", value, 2, 2**64), LAST_KEY)


def collection(name: str, value: object, of: str) -> None:
    """Refuse what cannot be iterated; and a string or a frame, which yield what is never meant."""
    if isinstance(value, str | bytes | bytearray):
        kind = type(value).__name__
        raise TypeError(f"{name} must be a collection of {of}, not a single {kind}")
    # Python also iterates what it can index, such as a PyTorch data set.
    is_sequence = isinstance(value, Sized) and hasattr(value, "__getitem__")
    if not (isinstance(value, Iterable) or is_sequence) or hasattr(type(value), "columns"):
        raise wrong_type(name, f"a collection of {of}", value)


def is_absent(value: object) -> bool:
    """Whether it is how Python, NumPy, pandas or Arrow marks a missing value."""
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    pandas = sys.modules.get("pandas")
    marks = (None,) if pandas is None else (None, pandas.NA, pandas.NaT)
    return any(value is mark for mark in marks) or getattr(value, "is_valid", None) is False


def key_array(keys: Keys) -> NDArray[np.uint64]:
    """The keys in one piece of memory, in their own shape; not copied if they are so already."""
    collection("keys", keys, "whole numbers")
    array = np.asarray(keys) if hasattr(keys, "__array__") else None
    if array is None or array.dtype == object:
        # Left to itself, NumPy would round a mix of small and large numbers to floats.
        numbers = [whole("a key", key) for key in (keys if array is None else array.flat)]
        return np.array(numbers, np.uint64).reshape(-1 if array is None else array.shape)
    if array.size and array.dtype.kind not in "iu":
        # pandas and Polars hand over whole numbers as floats, if one is missing.
        if array.dtype.kind == "f" and np.isnan(array).any():
            raise ValueError("keys must have no missing values")
        raise TypeError(f"keys must be whole numbers, not {array.dtype}")
    if np.ma.is_masked(keys):
        raise ValueError("keys must have no masked values")
    if array.size and array.dtype.kind == "i" and (least := array.min()) < 0:
        raise ValueError(
            f"a key must not be negative, but one is {least}; "
            "astype(numpy.uint64) takes keys modulo 2**64"
        )
    if array.dtype == np.int64:
        array = array.view(np.uint64)
    return np.require(array, np.uint64, ["C_CONTIGUOUS", "ALIGNED"])
