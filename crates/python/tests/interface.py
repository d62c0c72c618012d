"""Prints the package's public interface, a fact on each line, for `cargo xtask compat`."""

import dataclasses
import inspect
import typing
from collections.abc import Iterator
from inspect import Parameter

import minwise

# What a user reaches through syntax, such as `len(index)` or `function(key)`.
OPERATORS = {
    f"__{name}__"
    for name in [
        "add",
        "call",
        "contains",
        "delitem",
        "eq",
        "getitem",
        "hash",
        "init",
        "iter",
        "len",
        "or",
        "setitem",
    ]
}


def function_facts(name: str, function: typing.Any) -> Iterator[str]:
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        argument, kind = f"{name}({parameter.name})", parameter.kind
        if parameter.name == "self":
            continue
        if kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            yield f"{name}: {kind.description}"
            continue
        if kind != Parameter.KEYWORD_ONLY:
            yield f"{argument}: position {position}"
        if kind != Parameter.POSITIONAL_ONLY:
            yield f"{argument}: keyword"
        if parameter.default is Parameter.empty:
            yield f"{name} requires {parameter.name}"
        else:
            yield f"{argument}: default {parameter.default!r}"


def class_facts(name: str, kind: type) -> Iterator[str]:
    if fields := getattr(kind, "_fields", None):
        # Callers unpack a named tuple, so it cannot even gain a field.
        yield f"{name}: tuple of {', '.join(fields)}"
        return
    if dataclasses.is_dataclass(kind) or typing.is_typeddict(kind):
        yield from (f"{name}.{field}" for field in kind.__annotations__)
    if typing.is_typeddict(kind):
        return
    for attribute, member in inspect.getmembers(kind):
        is_ours = str(getattr(member, "__module__", "")).startswith("minwise")
        if not attribute.startswith("_") or (attribute in OPERATORS and is_ours):
            yield from facts(f"{name}.{attribute}", member)


def facts(name: str, value: object) -> Iterator[str]:
    yield name
    if inspect.isclass(value):
        yield from class_facts(name, value)
    elif inspect.isfunction(value) or inspect.ismethod(value):
        yield from function_facts(name, value)
    elif isinstance(value, property):
        yield f"{name}: property"


if __name__ == "__main__":
    for module in (minwise, minwise.spark):
        for public in module.__all__:
            print(*facts(f"python {module.__name__}.{public}", getattr(module, public)), sep="\n")
