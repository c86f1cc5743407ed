"""The fields of a budget document."""

from functools import partial
from typing import Annotated, Any, Literal, Required

from pydantic import AfterValidator, BeforeValidator, PlainValidator, with_config
from typing_extensions import TypedDict

from labcal.errors import InputError, quoted
from labcal.gum import limits
from labcal.gum.formula.tokens import check_name
from labcal.gum.numerals import float_if_number, read_float
from labcal.gum.schema import (
    STRICT_FIELDS,
    Document,
    Dof,
    Formula,
    NotNegative,
    Numbers,
    Probability,
    Text,
    max_length_validator,
    number_validator,
    read_whole_number,
)
from labcal.quantities import units


def _word_or_number(keywords: tuple[str, ...], read: Any, wanted: str) -> PlainValidator:
    """Return a validator that takes one of `keywords`, or else a number that `read` accepts and `wanted` describes."""

    def check(value: object) -> Any:
        if isinstance(value, str) and value in keywords:
            return value
        if isinstance(value, str) and float_if_number(value) is None:
            raise InputError(f"Give {', '.join(keywords)} or {wanted}, not {quoted(value)}.")
        return read(value)

    return PlainValidator(check)


def _read_unit(text: str) -> str:
    units.check(text)
    return text.strip()


def _join_lines(model: object) -> object:
    """Return a model that is given as a list of equations as one text."""
    return "\n".join(model) if isinstance(model, list) and all(isinstance(line, str) for line in model) else model


def _read_seed(value: object) -> int:
    is_digits = isinstance(value, str) and value.isascii() and value.isdigit() and len(value) < 40
    return read_whole_number(int(str(value)) if is_digits else value, 0, 2**128 - 1)


_METHODS = ("auto", "normal", "student", "rectangular", "trapezoidal", "monte-carlo")
_one_or_two = partial(read_whole_number, lowest=1, highest=2)
_factor = number_validator(lambda k: 1e-6 <= k <= 1e6, "a coverage factor above 0, such as 2")
_coefficient = number_validator(lambda r: -1 <= r <= 1, "a correlation coefficient from -1 to 1")
_trials = partial(read_whole_number, lowest=limits.MIN_TRIALS, highest=limits.TRIALS)

Name = Annotated[Text, AfterValidator(lambda name: check_name(name.strip()))]
UnitText = Annotated[Text, AfterValidator(_read_unit)]


@with_config(STRICT_FIELDS)
class InputFields(TypedDict, total=False):
    """The fields of an input that a point may change."""

    description: Text | None
    value: Formula | None
    unit: UnitText | None
    type: Literal["A", "B"] | None
    distribution: Literal["normal", "rectangular", "triangular", "u-shaped", "trapezoidal"] | None
    beta: Annotated[float, number_validator(lambda beta: 0 <= beta <= 1, "a read_float from 0 to 1")] | None
    readings: Numbers | None
    estimator: Literal["sd", "range"] | None
    pooled_sd: Formula | None
    pooled_dof: Dof | None
    standard: Formula | None
    expanded: Formula | None
    k: Annotated[float, _factor] | None
    probability: Probability | None
    half_width: Formula | None
    lower: Formula | None
    upper: Formula | None
    resolution: Formula | None
    dof: Dof | None
    reliability: (
        Annotated[float, number_validator(lambda r: 0 <= r <= 100, "a relative uncertainty such as 0.25")] | None
    )


@with_config(STRICT_FIELDS)
class Input(InputFields):
    name: Name


@with_config(STRICT_FIELDS)
class Conformity(TypedDict, total=False):
    lower: Formula | None
    upper: Formula | None
    rule: Literal["simple", "guarded", "three-state", "four-state", "probability"] | None
    guard: Annotated[float | str, _word_or_number(("rss", "dobbert"), read_float, "a multiple of U")] | None
    minimum: Probability | None
    minimum_tur: NotNegative | None
    in_tolerance: Probability | None


@with_config(STRICT_FIELDS)
class OutputFields(TypedDict, total=False):
    """The fields of an output that a point may change."""

    cmc: Formula | None
    conformity: Conformity | None


@with_config(STRICT_FIELDS)
class Output(OutputFields, total=False):
    name: Required[Name]
    unit: UnitText | None
    description: Text | None


@with_config(STRICT_FIELDS)
class Correlation(TypedDict):
    between: Annotated[list[Name], max_length_validator(limits.INPUTS, "names")]
    r: Annotated[float | str, _word_or_number(("observed", "unknown"), _coefficient.func, "a read_float from -1 to 1")]


@with_config(STRICT_FIELDS)
class Rounding(TypedDict, total=False):
    rule: Literal["ea", "danak", "up"] | None
    digits: Annotated[int, PlainValidator(_one_or_two)] | None


@with_config(STRICT_FIELDS)
class MonteCarlo(TypedDict, total=False):
    trials: Annotated[int | str, _word_or_number(("adaptive",), _trials, "a read_float")] | None
    seed: Annotated[int, PlainValidator(_read_seed)] | None
    interval: Literal["symmetric", "shortest"] | None


@with_config(STRICT_FIELDS)
class Budget(Document, total=False):
    model: Required[Annotated[Text, BeforeValidator(_join_lines)]]
    inputs: Annotated[list[Input], max_length_validator(limits.INPUTS, "inputs")] | None
    outputs: Annotated[list[Output], max_length_validator(limits.OUTPUTS, "outputs")] | None
    correlations: Annotated[list[Correlation], max_length_validator(limits.CORRELATIONS, "correlations")] | None
    order: Annotated[int | str, _word_or_number(("auto",), _one_or_two, "1 or 2")] | None
    coverage: Annotated[float | str, _word_or_number(_METHODS, _factor.func, "a read_float for a fixed k")] | None
    probability: Probability | None
    rounding: Rounding | None
    monte_carlo: MonteCarlo | None
    points: Annotated[list[dict[Any, Any]], max_length_validator(limits.POINTS, "points")] | None
