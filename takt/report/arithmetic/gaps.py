"""Sets of times on a clock face."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd, lcm

Range = tuple[int, int]

# Nobody follows a set of more pieces, and coprime periods could make thousands.
_MOST_PIECES = 64


class TooManyRangesError(Exception):
    """A set has too many pieces to be of use in a story."""


@dataclass(frozen=True)
class GapSet:
    """Steps modulo `modulus`, as sorted ranges within 0 to `modulus - 1` that neither touch nor overlap."""

    modulus: int
    ranges: tuple[Range, ...]

    @staticmethod
    def of(modulus: int, ranges: Iterable[Range]) -> "GapSet":
        pieces = []
        for least, most in ranges:
            first = least % modulus
            last = first + min(most - least, modulus - 1)
            pieces += [(first, last)] if last < modulus else [(first, modulus - 1), (0, last - modulus)]
        merged: list[Range] = []
        for first, last in sorted(pieces):
            if merged and first <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(merged[-1][1], last))
            else:
                merged.append((first, last))
        return GapSet(modulus, tuple(merged))

    def __len__(self) -> int:
        return sum(last - first + 1 for first, last in self.ranges)

    def __contains__(self, steps: int) -> bool:
        return any(first <= steps % self.modulus <= last for first, last in self.ranges)

    def __neg__(self) -> "GapSet":
        return GapSet.of(self.modulus, ((-last, -first) for first, last in self.ranges))

    def __add__(self, other: "GapSet") -> "GapSet":
        sums = ((a + c, b + d) for a, b in self.ranges for c, d in other.ranges)
        return GapSet.of(gcd(self.modulus, other.modulus), sums)

    def __and__(self, other: "GapSet") -> "GapSet":
        modulus = lcm(self.modulus, other.modulus)
        mine, theirs = self.repeated(modulus).ranges, other.repeated(modulus).ranges
        return GapSet.of(modulus, ((max(a, c), min(b, d)) for a, b in mine for c, d in theirs if a <= d and c <= b))

    def __invert__(self) -> "GapSet":
        ends = zip([-1, *(last for _, last in self.ranges)], [*(a for a, _ in self.ranges), self.modulus], strict=True)
        return GapSet(self.modulus, tuple((last + 1, first - 1) for last, first in ends if last + 1 < first))

    @property
    def share(self) -> float:
        return len(self) / self.modulus

    def repeated(self, modulus: int) -> "GapSet":
        """The same set on a clock whose modulus is a multiple of this one."""
        if len(self.ranges) * (modulus // self.modulus) > _MOST_PIECES:
            raise TooManyRangesError
        if modulus == self.modulus:
            return self
        shifts = range(0, modulus, self.modulus)
        return GapSet.of(modulus, ((first + shift, last + shift) for first, last in self.ranges for shift in shifts))

    def near(self, centre: float) -> list[Range]:
        """The ranges, joined across the end of the period, each moved by whole periods to lie closest to `centre`."""
        ranges = list(self.ranges)
        if len(ranges) > 1 and ranges[0][0] == 0 and ranges[-1][1] == self.modulus - 1:
            ranges[0] = (ranges.pop()[0] - self.modulus, ranges[0][1])
        shifts = (self.modulus * round((centre - (first + last) / 2) / self.modulus) for first, last in ranges)
        return sorted((first + shift, last + shift) for (first, last), shift in zip(ranges, shifts, strict=True))
