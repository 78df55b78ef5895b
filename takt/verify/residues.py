"""Sets of times modulo a period."""

import re
from math import gcd
from typing import NamedTuple


class Residues(NamedTuple):
    """Bit k of `bits` says that k is in the set."""

    bits: int
    modulus: int

    @classmethod
    def interval(cls, lower: int, upper: int, modulus: int) -> "Residues":
        return cls((1 << min(upper - lower + 1, modulus)) - 1, modulus).shifted(lower)

    @property
    def is_full(self) -> bool:
        return self.bits.bit_count() == self.modulus

    def has(self, value: int) -> bool:
        return bool(self.bits >> value % self.modulus & 1)

    def intervals(self) -> list[tuple[int, int]]:
        """Each run of members, as its first and the first value after it."""
        return [run.span() for run in re.finditer("1+", f"{self.bits:b}"[::-1])]

    def members(self) -> list[int]:
        return [value for start, end in self.intervals() for value in range(start, end)]

    def cyclic_intervals(self) -> list[tuple[int, int]]:
        """The intervals, with the one that ends the period joined to the one that begins it."""
        intervals = self.intervals()
        if len(intervals) > 1 and self.has(0) and self.has(-1):
            return [*intervals[1:-1], (intervals[-1][0], self.modulus + intervals[0][1])]
        return intervals

    def least(self) -> int:
        """The first member; the modulus if there is none."""
        return (self.bits & -self.bits).bit_length() - 1 if self.bits else self.modulus

    def complement(self) -> "Residues":
        return Residues(self.bits ^ ((1 << self.modulus) - 1), self.modulus)

    def shifted(self, by: int) -> "Residues":
        moved = self.bits << by % self.modulus
        return Residues((moved | moved >> self.modulus) & ((1 << self.modulus) - 1), self.modulus)

    def signed(self, sign: int) -> "Residues":
        """Each member times 1 or -1."""
        if sign == 1:
            return self
        return Residues(int(f"{self.bits:0{self.modulus}b}"[::-1], 2), self.modulus).shifted(1)

    def modulo(self, divisor: int) -> "Residues":
        """The members' remainders by a divisor of the modulus."""
        bits = 0
        for start in range(0, self.modulus, divisor):
            bits |= self.bits >> start
        return Residues(bits & ((1 << divisor) - 1), divisor)

    def repeated(self, multiple: int) -> "Residues":
        """The same set of whole numbers, written for a multiple of the modulus."""
        return Residues(self.bits * (((1 << multiple) - 1) // ((1 << self.modulus) - 1)), multiple)

    def plus(self, other: "Residues") -> "Residues":
        """All sums of a member of each, modulo the greatest common divisor of the two moduli."""
        modulus = gcd(self.modulus, other.modulus)
        addend, bits = other.modulo(modulus), 0
        for start, end in self.modulo(modulus).intervals():
            smeared, width = addend.shifted(start), 1
            while width < end - start:
                step = min(width, end - start - width)
                smeared, width = Residues(smeared.bits | smeared.shifted(step).bits, modulus), width + step
            bits |= smeared.bits
        return Residues(bits, modulus)
