"""The grammar of formulas.

equation = name "=" sum
sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | power
power    = primary ["%"] ["^" signed | superscript]
primary  = number [unit] | name | function "(" sum {"," sum} ")" | "(" sum ")"
"""

import math
import re
from typing import NoReturn

from labcal.errors import InputError, located, quoted, suggestion
from labcal.gum import limits
from labcal.gum.formula.tokens import PI, SEVERAL_ARGUMENTS, Token, check_name, tokens
from labcal.gum.formula.tree import Brackets, Call, Equation, Name, Node, Number, Power, Product, Sum
from labcal.gum.numerals import numeral_value
from labcal.quantities import units
from labcal.quantities.units.parser import FROM_SUPERSCRIPT

FUNCTIONS = (
    "sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "abs",
    "kelvin", "celsius", "fahrenheit", *SEVERAL_ARGUMENTS,
)  # fmt: skip


def parse_formula(text: str) -> Node:
    """Return the tree of one formula. Raise InputError if it cannot be read."""
    return _Parser(text).formula()


def parse_model(model: str) -> list[Equation]:
    """Return the equations of a model, one for each line. Raise InputError if one cannot be read."""
    with located("model"):
        if len(model) > limits.FORMULA_LENGTH:
            raise InputError(f"The model has more than {limits.FORMULA_LENGTH:,} characters.")
        lines = [(number, line) for number, line in enumerate(model.splitlines(), 1) if line.partition("#")[0].strip()]
        if not lines:
            raise InputError("The model is empty. Write an equation such as y = a + b.")
    equations = []
    for number, line in lines:
        with located("model", f"Line {number} of the model" if len(lines) > 1 else "In the model"):
            equations.append(_Parser(line).equation())
    return equations


class _Parser:
    """A recursive-descent parser, with a method for each rule of the grammar."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokens(text)
        self.position = 0
        self.next = self.tokens[0]
        self.depth = 0

    def take(self) -> Token:
        token = self.next
        self.position += 1
        self.next = self.tokens[self.position]
        return token

    def text_since(self, start: int) -> str:
        return self.text[start : self.tokens[self.position - 1].end]

    def fail(self, wanted: str) -> NoReturn:
        if self.next.kind == "end":
            raise InputError(f"The formula ends where {wanted} is needed.")
        hint = " There is no implied multiplication: write *." if self.next.kind in ("name", "number", "(") else ""
        raise InputError(
            f"{quoted(self.next.text)} at character {self.next.start + 1} stands where {wanted} is needed.{hint}"
        )

    def equation(self) -> Equation:
        if self.next.kind != "name" or self.tokens[1].kind != "=":
            raise InputError("An equation starts with a name and =, as in y = a + b, and stays on one line.")
        name = check_name(self.take().text)
        self.take()
        return Equation(name, self.formula())

    def formula(self) -> Node:
        node = self.sum()
        if self.next.kind != "end":
            self.fail("an operator")
        return node

    def sum(self) -> Node:
        start = self.next.start
        terms = [(1, self.product())]
        while self.next.kind in ("+", "-"):
            terms.append((1 if self.take().kind == "+" else -1, self.product()))
        return Sum(self.text_since(start), terms) if len(terms) > 1 else terms[0][1]

    def product(self) -> Node:
        start = self.next.start
        factors = [("*", self.signed())]
        while self.next.kind in ("*", "/"):
            factors.append((self.take().kind, self.signed()))
        return Product(self.text_since(start), factors) if len(factors) > 1 else factors[0][1]

    def signed(self) -> Node:
        if self.depth > limits.FORMULA_DEPTH:
            raise InputError(f"The formula is nested more than {limits.FORMULA_DEPTH} deep. Split it into equations.")
        self.depth += 1
        if self.next.kind in ("+", "-"):
            sign = self.take()
            node = self.signed()
            if sign.kind == "-":
                node = Sum(self.text_since(sign.start), [(-1, node)])
        else:
            node = self.power()
        self.depth -= 1
        return node

    def power(self) -> Node:
        start = self.next.start
        base = self.primary()
        if self.next.kind == "%":
            self.take()
            base = Product(self.text_since(start), [("*", base), ("*", Number("%", "1", 1.0, units.parse("%")))])
        if self.next.kind not in ("^", "superscript"):
            return base
        if isinstance(base, Number) and base.unit.symbols and base.value != 1 and not base.text.endswith("]"):
            raise InputError(
                f"A power after {quoted(base.text)} is ambiguous. "
                f"Write ({base.text})^2 to raise it all, or {base.numeral} [{base.unit}^2] to raise the unit."
            )
        token = self.take()
        if token.kind == "^":
            exponent = self.signed()
        else:
            numeral = token.text.translate(FROM_SUPERSCRIPT)
            exponent = Number(token.text, numeral, float(numeral), units.ONE)
        return Power(self.text_since(start), base, exponent)

    def primary(self) -> Node:
        if self.next.kind not in ("number", "name", "("):
            self.fail("a number, a name or (")
        token = self.take()
        if token.kind == "number":
            unit = self.unit(token) if self.next.kind == "unit" else units.ONE
            return Number(self.text_since(token.start), token.text, numeral_value(token.text), unit)
        if token.kind == "(":
            inner = self.sum()
            self.take_closing_bracket()
            return Brackets(self.text_since(token.start), inner)
        if self.next.kind == "(":
            return self.call(token)
        return Number(token.text, "π", math.pi, units.ONE) if token.text in PI else Name(token.text)

    def unit(self, number: Token) -> units.Unit:
        word = self.take().text
        try:
            return units.parse(word)
        except InputError as error:
            if not word.isidentifier():
                raise
            raise InputError(
                f"{error} A word after a number is a unit; to multiply, write {number.text} * {word}."
            ) from None

    def take_closing_bracket(self) -> None:
        if self.next.kind != ")":
            self.fail("a closing bracket")
        self.take()

    def call(self, name: Token) -> Node:
        function = name.text
        if function == "log":
            raise InputError("log is ambiguous. Write ln for the natural logarithm or log10 for the common one.")
        if function not in FUNCTIONS:
            raise InputError(
                f"{quoted(function)} is not a function.{suggestion(function, FUNCTIONS)} To multiply, write * before (."
            )
        arguments: list[Node] = []
        between_digits = False
        while not arguments or self.next.kind == ",":
            separator = self.take()  # The opening bracket before the first argument, and a comma before each other.
            between_digits |= self.tokens[self.position - 2].kind == "number" and bool(
                re.fullmatch("[0-9],[0-9]", self.text[separator.start - 1 : separator.end + 1])
            )
            arguments.append(self.sum())
        self.take_closing_bracket()
        if between_digits and len(arguments) > 2:
            raise InputError(
                f"In {function}(…) a comma between digits is ambiguous. "
                "Write decimals with a point, and put a space after a comma between arguments."
            )
        if function not in SEVERAL_ARGUMENTS and len(arguments) != 1:
            raise InputError(f"{function} takes one argument.")
        if function in SEVERAL_ARGUMENTS and (len(arguments) < 2 or (function == "atan2" and len(arguments) > 2)):
            raise InputError(f"{function} takes two arguments{'' if function == 'atan2' else ' or more'}.")
        return Call(self.text_since(name.start), function, arguments)
