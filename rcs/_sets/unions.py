"""The union of closed sets."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, final

import numpy as np
import shapely

from rcs._geometry.figure import Figure
from rcs._sets.arguments import listed
from rcs._sets.base import ClosedSet, cut_from, extent_of, figure_of
from rcs._sets.rectangles import Boxes, Rectangle, boxes_of, from_corners
from rcs._support.checks import Array

_FEW_PARTS = 3  # are shown in full, and are quicker to search one by one than merged


@final
@dataclass(frozen=True, eq=False, repr=False)
class Union(ClosedSet):
    """The union of closed sets, as `union` builds it: of none, or of at least two."""

    members: tuple[ClosedSet, ...]

    @property
    def parts(self) -> tuple[ClosedSet, ...]:
        return self.members

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return batch_shape(*self.members)

    @cached_property
    def groups(self) -> tuple[ClosedSet, ...]:
        """The members, with all that can share a search tree merged. See `groups_of`."""
        boxes = []
        drawn = []
        separate = []
        for part in self.members:
            if part.shape or cut_from(part):
                separate.append(part)
            elif isinstance(part, Rectangle | Boxes):
                boxes.append(boxes_of(part))
            else:
                drawn.append(part)
        merged = Boxes(np.hstack([np.empty((4, 0)), *boxes])), union(drawn)
        return (*(group for group in merged if not group.is_empty), *separate)

    @cached_property
    def _figure(self) -> Figure:
        pieces = pieces_of(self)
        if not np.isfinite(pieces.boxes).all():
            raise ValueError(f"the set must be bounded, got {self!r}: restrict it to a window first")
        return Figure.union([pieces.figure, Figure.of_boxes(pieces.boxes)])

    def _geometry(self) -> shapely.Geometry:
        return self.to_shapely()

    @cached_property
    def _box(self) -> Array:
        extents = np.array([_broadcast_extent(part, self.shape) for part in self.members])
        return np.concatenate([extents[:, :2].min(axis=0), extents[:, 2:].max(axis=0)])

    def __repr__(self) -> str:
        if len(self.members) > _FEW_PARTS:
            return f"<union of {len(self.members)} sets>"
        return " | ".join(map(repr, self.members)) or "EMPTY"


EMPTY: ClosedSet = Union(())


class Pieces(NamedTuple):
    """A set as the boxes of its rectangles, which may be unbounded, and one figure of all its other parts."""

    boxes: Array
    figure: Figure


def union(sets: Iterable[ClosedSet]) -> ClosedSet:
    """The union of any number of closed sets, in time that grows only in proportion to their number.

    Parameters
    ----------
    sets : iterable of ClosedSet, or a batch of rectangles
        A batch gives the one set that its rectangles cover. Batches within a list broadcast against each
        other, as they do with `|`, and give a batch of unions.

    Returns
    -------
    ClosedSet
        Its `parts` are those of `sets`, in order.

    Examples
    --------
    >>> union(Rectangle(price=(0, [1, 2]), time=([0, 1], [1, 2])))
    Rectangle(price=(0, 1), time=(0, 1)) | Rectangle(price=(0, 2), time=(1, 2))
    >>> union([])
    EMPTY
    """
    members = listed(
        "sets", unbatch(sets) if isinstance(sets, ClosedSet) else sets, ClosedSet, "a closed set"
    )
    batch_shape(*members)
    parts = tuple(part for member in members for part in member.parts)
    if len(parts) == 1:
        return parts[0]
    return Union(parts) if parts else EMPTY


def groups_of(closed: ClosedSet) -> tuple[ClosedSet, ...]:
    """A few sets with the same union as the parts of `closed`, to search in their place.

    The single rectangles become one `Boxes`, which alone may be unbounded, and the other parts with exact
    vertices become one `Union`, which has one figure. Batches and cut parts stay as they are.
    """
    return closed.groups if isinstance(closed, Union) and len(closed.parts) > _FEW_PARTS else closed.parts


def pieces_of(closed: ClosedSet) -> Pieces:
    """Sort the parts of a single set into `Pieces`."""
    boxes = [boxes_of(part) for part in closed.parts if isinstance(part, Rectangle)]
    figures = [figure_of(part) for part in closed.parts if not isinstance(part, Rectangle)]
    return Pieces(np.hstack([np.empty((4, 0)), *boxes]), Figure.union(figures))


def batch_shape(*sets: ClosedSet) -> tuple[int, ...]:
    """The shape to which batches of sets broadcast."""
    shapes = {each.shape for each in sets} - {()}
    try:
        return np.broadcast_shapes(*shapes) if shapes else ()
    except ValueError:
        raise ValueError(f"batches of sets must broadcast, got shapes {sorted(shapes)}") from None


def unbatch(batch: ClosedSet) -> Iterator[ClosedSet]:
    """The single sets of a batch, in the order of its flattened shape. A single set gives itself."""
    extents = {id(part): _broadcast_extent(part, batch.shape) for part in batch.parts if part.shape}
    for index in np.ndindex(batch.shape):
        members = [from_corners(extents[id(part)][:, *index]) if part.shape else part for part in batch.parts]
        yield members[0] if len(members) == 1 else union(members)


def _broadcast_extent(part: ClosedSet, shape: tuple[int, ...]) -> Array:
    """The extent of one part of a batch, with the shape (4, *shape) of the whole batch's."""
    if part.shape == shape:
        return extent_of(part)
    return np.array([np.broadcast_to(side, shape) for side in extent_of(part)])
