"""Numbers as exact multiples of a common fraction. A float stands for the decimal it prints as."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from slotfit.kernels import Ints

FLOAT_DIGITS = 15  # Every decimal of this many digits survives the trip through a float.
WIDEST_EXPONENT = 400


def as_fraction(value: object) -> Fraction | None:
    """Return the exact value of a finite number, or None for anything else."""
    if isinstance(value, bool | np.timedelta64):
        return None
    if isinstance(value, int | np.integer):
        return Fraction(int(value))
    if isinstance(value, float | np.floating):
        if not math.isfinite(value):
            return None
        return Fraction(int(value)) if value == int(value) else Fraction(str(value))
    if isinstance(value, Decimal):
        usable = value.is_finite() and abs(value.adjusted()) < WIDEST_EXPONENT
        return Fraction(value) if usable else None
    return value if isinstance(value, Fraction) else None


def scaled_floats(values: NDArray[np.float64]) -> tuple[Ints, int] | None:
    """Return integers and the power of ten that they are over, if the floats are short decimals."""
    largest = float(np.abs(values).max(initial=0))
    for places in range(FLOAT_DIGITS + 1):
        if largest * 10**places >= (10**FLOAT_DIGITS if places else 2**63):
            break
        scaled = np.rint(values * 10.0**places)
        if (scaled / 10.0**places == values).all():
            return scaled.astype(np.int64), 10**places
    return None


def as_decimal(ticks: int, per_unit: int) -> Decimal | Fraction:
    """Return the exact quotient, as a Decimal if one can hold it, whatever the precision set."""
    value = Fraction(ticks, per_unit)
    for places in range(value.denominator.bit_length()):
        if 10**places % value.denominator == 0:
            return Decimal(f"{value.numerator * 10**places // value.denominator}E-{places}")
    return value


def exact_sum(values: NDArray[Any]) -> int | float:
    """Add up non-negative weights, exactly if they are integers or short decimals."""
    if values.dtype.kind == "i":
        return (int((values >> 32).sum()) << 32) + int((values & 0xFFFFFFFF).sum())
    scaled = scaled_floats(values)
    return exact_sum(scaled[0]) / scaled[1] if scaled else math.fsum(values.tolist())
