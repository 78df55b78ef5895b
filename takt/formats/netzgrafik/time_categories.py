"""The time categories of a drawing, by which trains that do not always run can be left out."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from takt.formats.netzgrafik.drawing import Drawing
from takt.formats.netzgrafik.runs import TrainrunPart
from takt.formats.rail.names import folded
from takt.formats.rail.settings import RailSettings
from takt.model.errors import suggestion
from takt.model.railway.source import Source
from takt.model.table import shown
from takt.model.words import distinct, listed

_KEYS = ("time_of_day", "weekday", "leave_out")
_WEEK, _DAY = 7, 86_400


class _TimeCategory(NamedTuple):
    """Without `hours` its trains run all day. Without `weekdays`, counted from Monday as 1, it does not say when."""

    names: tuple[str, ...]
    hours: tuple[tuple[int, int], ...]
    weekdays: frozenset[int]

    @property
    def is_limited(self) -> bool:
        return bool(self.hours) or len(self.weekdays) < _WEEK

    def excludes(self, time: int | None, weekday: int | None) -> bool:
        if weekday is not None and self.weekdays and weekday not in self.weekdays:
            return True
        if time is None or not self.hours:
            return False
        # As in the editor, both ends are included. The hours may go on past midnight.
        return all((time - start) % _DAY > end - start + _DAY * (end < start) for start, end in self.hours)


def running_part(drawing: Drawing, settings: RailSettings, notes: list[str]) -> Drawing:
    """The drawing without the trains that the settings leave out. `notes` names these, and those that may not run."""
    drawing = replace(drawing, runs=[*drawing.runs, *drawing.left_out])
    defaults, file = settings.defaults, Source(drawing.file)
    categories = _categories(drawing)
    of_run = {run: categories.get(_plain(run.trainrun.data.get("trainrunTimeCategoryId"))) for run in drawing.runs}
    names = distinct(name for each in categories.values() for name in each.names)
    for name in defaults.leave_out:
        if folded(name) not in map(folded, names):
            hint = suggestion(name, names) or f"; it has {listed(names) or 'none'}"
            raise settings.stated["leave_out"].fault(f"the drawing has no time category {shown(name)}{hint}")
    unwanted = set(map(folded, defaults.leave_out))
    left_out = [
        run
        for run, each in of_run.items()
        if each and (unwanted & set(map(folded, each.names)) or each.excludes(defaults.time_of_day, defaults.weekday))
    ]
    given = [key for key in _KEYS if getattr(defaults, key) not in (None, ())]
    asked = listed([f"{key} = {settings.text(key)}" for key in given])
    if left_out and len(left_out) == len(drawing.runs):
        raise settings.stated[given[0]].fault(f"with {asked}, no train of the drawing is left")
    if left_out:
        verb = "are" if left_out[1:] else "is"
        notes.append(f"{file}: with {asked}, {listed([run.name for run in left_out], 5)} {verb} left out")
    elif given:
        notes.append(f"{file}: with {asked}, every train of the drawing still runs")
    running = [run for run in drawing.runs if run not in left_out]
    notes += _doubts({run: of_run[run] for run in running}, settings, file)
    return replace(drawing, runs=running, left_out=left_out)


def _doubts(
    categories: dict[TrainrunPart, _TimeCategory | None], settings: RailSettings, file: Source
) -> Iterator[str]:
    """For the trains of which the settings do not decide whether they run."""
    defaults, doubtful = settings.defaults, dict[_TimeCategory, list[str]]()
    for run, each in categories.items():
        if each and each.is_limited:
            doubtful.setdefault(each, []).append(run.name)
    for each, lines in doubtful.items():
        keys = ["time_of_day"] * (bool(each.hours) and defaults.time_of_day is None)
        keys += ["weekday"] * (0 < len(each.weekdays) < _WEEK and defaults.weekday is None)
        if keys or not (each.hours or each.weekdays):
            have, count, them = ("have", "count", "them") if lines[1:] else ("has", "counts", "it")
            ways = " or ".join([*keys, f"leave_out = {each.names[0]}"])
            yield (
                f"{file}: {listed(lines, 3)} {have} the time category {each.names[0]}, and {count} as always running; "
                f"the setting {ways} can leave {them} out"
            )


def _categories(drawing: Drawing) -> dict[object, _TimeCategory]:
    """By id. Other tools may leave the list out, or put anything there."""
    items = _items(drawing.content.part("metadata").data.get("trainrunTimeCategories"))
    return {
        each["id"]: _category(each) for each in items if isinstance(each, dict) and _plain(each.get("id")) is not None
    }


def _category(data: dict[str, object]) -> _TimeCategory:
    names = [name.strip() for key in ("shortName", "name") if isinstance(name := data.get(key), str) and name.strip()]
    intervals, days = data.get("dayTimeInterval"), data.get("weekday")
    ends = [(each.get("from"), each.get("to")) for each in _items(intervals) if isinstance(each, dict)]
    hours = tuple((60 * start, 60 * end) for start, end in ends if isinstance(start, int) and isinstance(end, int))
    weekdays = (day for day in range(1, _WEEK + 1) if not isinstance(days, list) or day in days)
    return _TimeCategory(tuple(names) or (str(data["id"]),), hours, frozenset(weekdays))


def _items(value: object) -> list[object]:
    return value if isinstance(value, list) else []


def _plain(key: object) -> int | str | None:
    return key if isinstance(key, int | str) else None
