"""Symbols and models as escaped HTML, for static/math.css. It uses plain spans, which a PDF sets as a page does."""

import re
from html import escape

from labcal.errors import InputError
from labcal.gum.formula.grammar import parse_formula, parse_model
from labcal.gum.formula.tree import Brackets, Call, Name, Node, Number, Power, Product, Sum
from labcal.quantities.printing import ATTACHED_UNITS, NO_BREAK

_GREEK_LETTERS = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "Delta": "Δ", "epsilon": "ε", "eta": "η", "theta": "θ",
    "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ", "omega": "ω",
}  # fmt: skip
# ISO 80000-2: a quantity's letter is italic; δ, Δ or d before it is an operator and stays upright.
_SYMBOL = re.compile(r"([δΔ∆]|d(?=[^\W\d_][0-9]*$))?([^\W\d_]+′*)([0-9]*)")


def symbol(name: str) -> str:
    """Return a name as HTML: `δm_D` is δ<i>m</i><sub>D</sub>. A second-order row's name, `a*b`, is set as a product."""
    if "*" in name:
        return " · ".join(symbol(part) for part in name.split("*"))
    stem, _, subscript = name.partition("_")
    match = _SYMBOL.fullmatch(_GREEK_LETTERS.get(stem, stem))
    if not match:
        return escape(name)
    operator, letters, digits = match.groups("")
    below = ",".join(part for part in (digits, *subscript.split("_")) if part)
    body = f"<i>{escape(letters)}</i>" if len(letters.rstrip("′")) <= 2 else escape(letters)
    return operator + body + (f"<sub>{escape(below)}</sub>" if below else "")


def model(text: str) -> str:
    """Return a model as HTML, one line for each equation. A model that cannot be read is shown as it was typed."""
    try:
        lines = [f"{symbol(equation.name)} = {_render(equation.formula)}" for equation in parse_model(text)]
    except InputError:
        lines = [escape(line) for line in text.splitlines()]
    return _span("model", "".join(_span("line", line) for line in lines))


def formula(text: str) -> str:
    """Return a formula such as `8 ppm * x + 20 µV` as HTML, for use within a line of text."""
    try:
        return _span("formula", _render(parse_formula(text)))
    except InputError:
        return _span("formula", escape(text))


def _span(kind: str, content: str) -> str:
    return f'<span class="math-{kind}">{content}</span>'


def _render(node: Node) -> str:
    match node:
        case Number():
            return _number(node)
        case Brackets(_, inner):
            return _in_brackets(_render(inner))
        case Sum(_, [(sign, first), *rest]):
            others = "".join(f" {'+' if sign > 0 else '−'}\u00a0{_render(term)}" for sign, term in rest)
            return ("−" if sign < 0 else "") + _render(first) + others
        case Product(_, factors):
            return _product(factors)
        case Power(_, base, exponent):
            return f'{_render(base)}<sup class="math-power">{_exponent(exponent)}</sup>'
        case Call(_, function, arguments):
            return _call(function, ", ".join(_without_brackets(argument) for argument in arguments))
    assert isinstance(node, Name)
    return symbol(node.text)


def _without_brackets(node: Node) -> str:
    """Return the node without the brackets that a fraction bar, a root or a raised position makes needless."""
    return _render(node.inner if isinstance(node, Brackets) else node)


def _exponent(node: Node) -> str:
    """Return an exponent on one line, since a stacked fraction would be too small to read."""
    match node.inner if isinstance(node, Brackets) else node:
        case Product(_, [(_, first), *rest]):
            return _render(first) + "".join(
                ("/" if operator == "/" else "·") + _render(factor) for operator, factor in rest
            )
    return _without_brackets(node)


def _in_brackets(content: str) -> str:
    return _span("brackets", content) if "math-fraction" in content else f"({content})"


def _number(node: Number) -> str:
    digits, *exponent = re.split("[eE]", node.numeral.replace("-", "−"))
    text = escape(digits)
    if exponent:
        power = re.sub(r"^\+?(−?)0*(?=[0-9])", r"\1", exponent[0])
        text = ("" if digits == "1" else f"{text} × ") + f'10<sup class="math-power">{power}</sup>'
    unit = escape(str(node.unit))
    return _span("number", text + (unit if unit in ATTACHED_UNITS else NO_BREAK + unit))


def _product(factors: list[tuple[str, Node]]) -> str:
    """Return each run of factors over the divisors that follow it: a*b/c*d is (a·b over c)·d."""
    runs: list[tuple[list[Node], list[Node]]] = []
    for operator, node in factors:
        if operator == "*" and (not runs or runs[-1][1]):
            runs.append(([], []))
        above, below = runs[-1]
        if operator == "/":
            below.append(node)
        else:
            above.append(node)
    return " · ".join(_fraction(above, below) if below else " · ".join(map(_render, above)) for above, below in runs)


def _fraction(above: list[Node], below: list[Node]) -> str:
    top, bottom = (
        _without_brackets(nodes[0]) if len(nodes) == 1 else " · ".join(map(_render, nodes)) for nodes in (above, below)
    )
    return _span("fraction", _span("numerator", top) + _span("denominator", bottom))


def _call(function: str, arguments: str) -> str:
    if function == "sqrt":
        kind = "tall-root" if "math-fraction" in arguments else "root"
        return _span(kind, _span("radical", "√") + _span("radicand", arguments))
    if function == "abs":
        return _span("absolute", arguments)
    name = "log<sub>10</sub>" if function == "log10" else function
    return _span("function", name + _in_brackets(arguments))
