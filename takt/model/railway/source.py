"""Where in the user's input something stands."""

from pathlib import PurePath
from typing import NamedTuple

from takt.model.errors import InputError, SheetRow


class Source(NamedTuple):
    """A `line` of a table, or an `item` such as `section 509` where lines would tell nothing."""

    file: str
    line: int | None = None
    item: str = ""

    def __str__(self) -> str:
        """Without the folder, so that a network does not depend on where its file lies."""
        name = PurePath(self.file).name
        if isinstance(self.line, SheetRow):
            return f"{name}, {self.line.sheet} row {self.line}"
        return f"{name}, {self.item}" if self.item else name if self.line is None else f"{name}:{self.line}"

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.item}: {message}" if self.item else message, self.file, self.line)
