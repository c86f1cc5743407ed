"""The parsed form of a formula. Each node keeps its own text, for messages."""

from collections.abc import Iterator
from dataclasses import dataclass

from labcal.quantities.units import Unit


@dataclass(slots=True)
class Node:
    text: str


@dataclass(slots=True)
class Number(Node):
    numeral: str
    value: float
    unit: Unit


@dataclass(slots=True)
class Name(Node):
    pass


@dataclass(slots=True)
class Brackets(Node):
    inner: Node


@dataclass(slots=True)
class Sum(Node):
    """Terms with their signs, 1 or -1. A negation is a sum of one term."""

    terms: list[tuple[int, Node]]


@dataclass(slots=True)
class Product(Node):
    """Factors with their operators, `*` or `/`. The first is always `*`."""

    factors: list[tuple[str, Node]]


@dataclass(slots=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(slots=True)
class Call(Node):
    function: str
    arguments: list[Node]


@dataclass(slots=True)
class Equation:
    name: str
    formula: Node


def leaves(node: Node) -> Iterator[Node]:
    """Yield the numbers and names, from left to right."""
    waiting = [node]
    while waiting:
        match node := waiting.pop():
            case Sum(_, parts) | Product(_, parts):
                waiting += [part for _, part in reversed(parts)]
            case Brackets(_, inner):
                waiting.append(inner)
            case Power(_, base, exponent):
                waiting += [exponent, base]
            case Call(_, _, arguments):
                waiting += reversed(arguments)
            case _:
                yield node


def names_in(node: Node) -> list[str]:
    return [leaf.text for leaf in leaves(node) if isinstance(leaf, Name)]
