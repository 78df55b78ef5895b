"""[concessions]. Its durations are minutes."""

from collections.abc import Iterator

from takt.formats.rail.durations import MINUTES
from takt.formats.rail.rows import Tables
from takt.formats.tables import Layout
from takt.model.railway.wishes import Concession

CONCESSIONS = Layout("concession", ("arc", "shorter", "longer", "note"), ("arc",))


def read_concessions(tables: Tables) -> Iterator[Concession]:
    for row in tables.rows("concessions", CONCESSIONS):
        shorter, longer = (row.duration(name, MINUTES) or 0 for name in ("shorter", "longer"))
        yield Concession(row.required("arc"), shorter, longer, row.source)
