"""How numbers are written for people."""

import math

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def scientific(value: float, digits: int = 3) -> str:
    """Write 0.00256 as 2.56 × 10⁻³, and numbers of an everyday size as they are."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -2 <= int(exponent) < 6:
        # Rounding must not turn "nearly certain" into "certain", nor show a float's last digits.
        while value < 1 - 1e-12 and float(f"{value:.{digits}g}") == 1:
            digits += 1
        return f"{float(f'{value:.{digits}g}'):.{max(digits, 6)}g}"
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").ljust(mantissa.index(".") + 2, "0")
    return f"{mantissa} × 10{str(int(exponent)).translate(_SUPERSCRIPT)}"


def counted(number: float, noun: str) -> str:
    """A number with its noun in the singular or the plural: "1 day", "1,200 days"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def power_of_ten(exponent: int) -> str:
    """A mark on a logarithmic axis: 10⁻⁵, 0.01, 1, 100."""
    plain = -2 <= exponent <= 3
    return f"{10.0**exponent:g}" if plain else f"10{str(exponent).translate(_SUPERSCRIPT)}"
