"""Numbers as Python integers with many binary places, for where a float has too few."""

BITS = 192
ONE = 1 << BITS


def fixed(number: float) -> int:
    top, bottom = number.as_integer_ratio()
    return (top << BITS) // bottom
