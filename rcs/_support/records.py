"""The kinds of thing that `rcs.save` can keep. A package built on rcs adds its own with `register`."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    """A class that is stored under `name` as the attributes `fields`, from which `build` makes it again."""

    name: str
    cls: type
    fields: tuple[str, ...]
    build: Callable[..., object]


KINDS: dict[str, Kind] = {}


def register(
    name: str, cls: type, *, fields: tuple[str, ...], build: Callable[..., object] | None = None
) -> None:
    """Let `rcs.save` keep instances of `cls`. The `name` begins with its package's, as in "feh.Path".

    A field may hold None, a number, text, an array of numbers, a registered thing, or a tuple of these.
    `rcs.load` passes the fields by name to `build`, which is `cls` unless given. They come from a file, so
    it must check them, and raise `TypeError` or `ValueError`.
    """
    KINDS[name] = Kind(name, cls, fields, build or cls)
