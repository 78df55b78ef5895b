"""Places on the globe."""

import math
from typing import NamedTuple

_EARTH_KM = 6_371


class Coordinates(NamedTuple):
    latitude: float
    longitude: float

    def km_to(self, other: "Coordinates") -> float:
        """The distance along the great circle."""
        north, east, other_north, other_east = map(math.radians, (*self, *other))
        across = math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
        return 2 * _EARTH_KM * math.asin(min(1, math.sqrt(math.sin((other_north - north) / 2) ** 2 + across)))
