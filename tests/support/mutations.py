"""Seeded damage to bytes and to nested plain data."""

import copy
import random
from collections.abc import Iterator

ODD_VALUES = [
    *(0, -1, 1, 2, 7, 10**6, 10**12, 2**63 - 1, -(2**63)),
    *(0.0, -0.5, 0.5, 1e-320, 1e-30, 1e30, 1e308, -1e308),
    *(True, "", "x", "1", "\0", "[bold]", [], [1], [[1, 2]], ["a", "b"], [[]], {}, {"style": "table"}),
]
MISSING = object()


def mutated_bytes(data: bytes, rng: random.Random) -> bytes:
    at, span = rng.randrange(len(data)), rng.choice([1, 1, 2, 8, 64])
    middle = rng.choice(
        [
            b"",
            rng.randbytes(span),
            b"\xff" * span,
            bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 : at + span],
            data[at : at + span] * 2,
            rng.choice([b"[", b"]]", b'"', b"=", b"\n", b".", b"-", b"e99", b"999999999999", b"nan"]),
        ]
    )
    return data[:at] if rng.random() < 0.05 else data[:at] + middle + data[at + span :]


def places(data: object, path: tuple = ()) -> Iterator[tuple]:
    """The keys that lead to each value in nested dicts and lists; of a list, to its first two only."""
    keys = data if isinstance(data, dict) else range(min(2, len(data))) if isinstance(data, list) else ()
    for key in keys:
        yield (*path, key)
        yield from places(data[key], (*path, key))


def with_value(data: dict, path: tuple, value: object) -> dict:
    changed = holder = copy.deepcopy(data)
    for key in path[:-1]:
        holder = holder[key]
    if value is MISSING:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return changed
