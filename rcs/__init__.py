"""Closed sets in the price-time plane, their distances, and random closed sets."""

from rcs import _distances, _random, _sets, _storage
from rcs._distances import *  # noqa: F403
from rcs._random import *  # noqa: F403
from rcs._sets import *  # noqa: F403
from rcs._storage import *  # noqa: F403
from rcs._support.estimate import AccuracyWarning, Estimate

__all__ = ["AccuracyWarning", "Estimate"]
__all__ += _sets.__all__
__all__ += _distances.__all__
__all__ += _random.__all__
__all__ += _storage.__all__
