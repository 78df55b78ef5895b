"""What a reader assumed, repaired or left out: in full for scripts, and grouped for people."""

from collections import defaultdict
from typing import NamedTuple

from takt.model.errors import InputError
from takt.model.railway.source import Source
from takt.model.words import counted, listed

_EXAMPLES = 3


class RemarkKind(NamedTuple):
    """A kind of remark. Its note reads `lead`, a count of `noun`, and `rest`. `name` is for scripts."""

    name: str
    lead: str
    noun: str
    rest: str
    advice: str = ""


class Remark(NamedTuple):
    item: str
    file: str
    line: int | None


class Remarks:
    """`file` is the one that a remark is about unless it names another. A concept is made without a plan."""

    def __init__(self, file: str, *, for_concept: bool = False) -> None:
        self._file, self._for_concept = file, for_concept
        self._sentences: list[str] = []
        self._groups: defaultdict[RemarkKind, list[Remark]] = defaultdict(list)

    def say(self, sentence: str, *, of_plan: bool = False) -> None:
        if not (of_plan and self._for_concept):
            self._sentences.append(sentence)

    def add(self, kind: RemarkKind, item: str, source: Source | None = None) -> None:
        self._groups[kind].append(Remark(item, *(source or Source(self._file))[:2]))

    def notes(self) -> list[str]:
        return [*(_note(kind, group) for kind, group in self._groups.items()), *self._sentences]

    def details(self) -> list[dict[str, object]]:
        return [{"kind": kind.name, **each._asdict()} for kind, group in self._groups.items() for each in group]

    def nothing_left(self) -> InputError:
        reasons = "".join(f". {_note(kind, group)}" for kind, group in self._groups.items())
        return InputError(f"no train is left to read{reasons}", self._file)


def _note(kind: RemarkKind, group: list[Remark]) -> str:
    examples = [item if line is None else f"{item} ({Source(file, line)})" for item, file, line in group[:_EXAMPLES]]
    more = [f"{len(group) - _EXAMPLES:,} more"] * (len(group) > _EXAMPLES)
    lead = " ".join(filter(None, [kind.lead, counted(len(group), kind.noun), kind.rest]))
    return ". ".join(filter(None, [f"{lead}: {listed(examples + more)}", kind.advice]))
