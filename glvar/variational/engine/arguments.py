"""Checks on the cvxpy objects that a user passes, made where they enter."""

from collections.abc import Iterable
from typing import Any

import cvxpy as cp
import numpy as np

from glvar.display import quoted
from glvar.errors import InputError

# cvxpy documents the operators, and not the classes of the constraints that they make.
_EQUATION, _INEQUALITY = type(cp.Constant(0) == 0), type(cp.Constant(0) <= 0)


def is_inequality(constraint: cp.Constraint) -> bool:
    """Whether it was written with <= or >=. Its `args` are then the smaller side and the larger."""
    return isinstance(constraint, _INEQUALITY)


def is_comparison(constraint: cp.Constraint) -> bool:
    """Whether it was written with ==, <= or >=."""
    return isinstance(constraint, _EQUATION | _INEQUALITY)


def as_expression(given: object, what: str) -> cp.Expression:
    """Numbers become a constant."""
    if isinstance(given, cp.Expression):
        return given
    try:
        numbers = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not (numbers.size and np.isfinite(numbers).all()):
        raise InputError(f"{what} must be a cvxpy expression or a number, not {quoted(given)}")
    return cp.Constant(numbers)


def as_scalar(given: object, what: str) -> cp.Expression:
    expression = as_expression(given, what)
    if not expression.is_scalar():
        raise InputError(
            f"{what} must be a scalar, but has the shape {expression.shape}. "
            "For coefficients c on a variable p, write c @ p"
        )
    return cp.sum(expression) if expression.ndim else expression


def as_list(given: object, kind: type, what: str) -> list[Any]:
    """Objects of this kind. One of them may stand without a list."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str | cp.Expression)
    items = list(given) if is_several else [given]  # type: ignore[call-overload]
    for item in items:
        if not isinstance(item, kind):
            raise InputError(
                f"each {what} must have the type {kind.__name__}, not {type(item).__name__}"
            )
    return items


def as_constraints(given: object) -> list[cp.Constraint]:
    return as_list(given, cp.Constraint, "constraint")


def require_values(parameters: Iterable[cp.Parameter]) -> None:
    for parameter in parameters:
        if parameter.value is None:
            raise InputError(f"the parameter {parameter.name()} has no value")


def is_integer(variable: cp.Variable) -> bool:
    """Whether it was declared boolean or integer."""
    return bool(cp.Problem(cp.Minimize(cp.sum(variable))).is_mixed_integer())
