"""A position or a height as a source gives it: one at a time, or for many points in columns."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.i18n import _
from surveycalc.project.document import REGISTER, source_key

ADJUSTED_CONTROL, LISTED, ADJUSTED, COMPUTED = range(4)
"""The order in which sources are preferred."""


class Offer(NamedTuple):
    """NaN stands for a σ that it lacks."""

    values: Sequence[float]
    sigmas: Sequence[float]
    calculation: str | None
    """None for the register."""
    rank: int = LISTED
    is_local: bool = False
    is_new: bool = False
    freedom: float = math.inf

    @property
    def key(self) -> str:
        return REGISTER if self.calculation is None else source_key(self.calculation)

    @property
    def title(self) -> str:
        return _("Register") if self.calculation is None else self.calculation


class Offers(NamedTuple):
    """A column for each field of `Offer`. The other columns say nothing of a row that is not given."""

    is_given: Bools
    values: Floats
    sigmas: Floats
    calculation: NDArray[np.object_]
    rank: Ints
    is_local: Bools
    is_new: Bools
    freedom: Floats

    @classmethod
    def of(cls, offers: Sequence[Offer | None], axes: int) -> "Offers":
        """A row that is not given gets NaN and the defaults."""
        blank = Offer([math.nan] * axes, [math.nan] * axes, None)
        filled = [offer or blank for offer in offers]
        return cls(
            np.array([offer is not None for offer in offers], bool),
            np.array([offer.values for offer in filled], float).reshape(-1, axes),
            np.array([offer.sigmas for offer in filled], float).reshape(-1, axes),
            np.array([offer.calculation for offer in filled], object),
            np.array([offer.rank for offer in filled], np.intp),
            np.array([offer.is_local for offer in filled], bool),
            np.array([offer.is_new for offer in filled], bool),
            np.array([offer.freedom for offer in filled], float),
        )

    @classmethod
    def joined(cls, parts: Sequence["Offers"]) -> "Offers":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def at(self, rows: Ints) -> "Offers":
        return Offers._make(column.take(rows, axis=0) for column in self)

    def singly(self) -> list[Offer | None]:
        is_given, *columns = (column.tolist() for column in self)
        offers = map(Offer._make, zip(*columns, strict=True))
        return [offer if given else None for offer, given in zip(offers, is_given, strict=True)]
