"""Lines from series: the two directions are paired, and get the name that passengers know."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from takt.model.railway.concept import ConceptLine, TrainSeries
from takt.model.words import distinct

# Seconds. Without a word from the source, no vehicle is taken to turn faster.
SHORTEST_TURN = 180
# These part the names in a list of lines, or mark a direction.
_RESERVED = re.compile(r"[,+<>\s]+")
_MOST_ROUTES_IN_A_NAME = 2


def lines_of(series: Sequence[TrainSeries]) -> list[ConceptLine]:
    """Sorted by name. Two directions make a line only if their stations, stops and intervals are the same."""
    lines = list(_paired(series))
    _name(lines)
    for line in lines:
        for each, mark in zip(line.directions, "><", strict=False):
            each.name = line.id + mark
    return sorted(lines, key=lambda line: re.sub(r"\d+", lambda digits: digits[0].zfill(9), line.id))


def wait_between(arriving: TrainSeries, leaving: TrainSeries, least: int) -> int:
    """From the last arrival of one to the next departure of the other that is at least `least` later."""
    return least + (leaving.departure(0) - arriving.arrival(-1) - least) % leaving.every


def _paired(series: Sequence[TrainSeries]) -> Iterator[ConceptLine]:
    alike = defaultdict(list)
    for each in series:
        alike[each.path, each.train.stops, each.every].append(each)
    paired: set[TrainSeries] = set()
    for (path, stops, every), group in sorted(alike.items(), key=lambda item: item[0]):
        others = alike.get((path[::-1], stops[::-1], every), []) if path < path[::-1] else []
        for out, back in sorted(((one, other) for one in group for other in others), key=_unlikeness):
            if out not in paired and back not in paired:
                paired |= {out, back}
                yield ConceptLine(out=out, back=back)
        yield from (ConceptLine(out=each, back=None) for each in group if each not in paired)


def _unlikeness(pair: tuple[TrainSeries, TrainSeries]) -> tuple[bool, int, int]:
    """The same route counts first, then the same vehicle, and then short turnarounds."""
    out, back = pair
    turns = ((out, back), (back, out))
    onward = sum(
        one.train.onward is not None and (one.train.onward.time - other.train.departure) % other.every == 0
        for one, other in turns
    )
    return out.train.route != back.train.route, -onward, sum(wait_between(*turn, SHORTEST_TURN) for turn in turns)


def _route_name(line: ConceptLine) -> str:
    """Some feeds make a route of each train, such as IC 45. What those have in common is their category."""
    names = sorted(distinct(train.route for each in line.directions for train in each.trains))
    if len(names) > _MOST_ROUTES_IN_A_NAME or (names[1:] and all(re.search(r"\d{3}", name) for name in names)):
        categories = {name.rstrip("0123456789 -_/") for name in names}
        return (len(categories) == 1 and categories.pop()) or line.out.train.route
    return "/".join(names)


def _name(lines: Sequence[ConceptLine]) -> None:
    """Lines of one name are told apart by their ends, then by a stop, and then by their minute."""
    routes = defaultdict(list)
    for line in lines:
        line.route, train = _route_name(line), line.out.train
        line.type = line.route if train.type == train.route and train.route.startswith(line.route) else train.type
        line.id = _plain(line.route)
        routes[line.id.casefold()].append(line)
    for group in routes.values():
        main = _main_line(group)
        for line in group:
            if line is not main or not line.id:
                line.id = _plain(f"{line.id} {line.out.path[0]}–{line.out.path[-1]}")
    details: list[Callable[[ConceptLine, Sequence[ConceptLine]], str]] = [_own_stop, _minute, _hour, _number]
    for detail in details:
        for group in _namesakes(lines):
            added = [detail(line, group) for line in group]
            if len(set(added)) > 1:
                for line, words in zip(group, added, strict=True):
                    line.id = _plain(f"{line.id} {words}")
    # A minute that told only some apart stays where the hour has it too.
    for line in lines:
        line.id = re.sub(r" :(\d\d) (\d+):\1\b", r" \2:\1", line.id)


def _main_line(group: Sequence[ConceptLine]) -> ConceptLine | None:
    """The one that a name such as S1 stands for. A name without a number is a category, and stands for none."""
    sizes = Counter({line: sum(len(e.trains) * len(e.train.stops) for e in line.directions) for line in group})
    (main, most), *others = sizes.most_common(2)
    return main if not others or (most > others[0][1] and any(map(str.isdigit, main.id))) else None


def _namesakes(lines: Sequence[ConceptLine]) -> list[list[ConceptLine]]:
    groups = defaultdict(list)
    for line in lines:
        groups["".join(line.id.casefold().split())].append(line)
    return [group for group in groups.values() if group[1:]]


def _own_stop(line: ConceptLine, group: Sequence[ConceptLine]) -> str:
    """A stop that no line with other stops has."""
    stops = line.out.train.stops
    others = {stop for each in group if each.out.train.stops != stops for stop in each.out.train.stops}
    own = [stop for stop in stops if stop not in others]
    return f"via {own[len(own) // 2]}" if own and others else ""


def _minute(line: ConceptLine, _: Sequence[ConceptLine]) -> str:
    return f":{line.out.departure(0) % line.out.every // 60 % 60:02}"


def _hour(line: ConceptLine, _: Sequence[ConceptLine]) -> str:
    return f"{line.out.departure(0) // 3600 % 24}{_minute(line, ())}"


def _number(line: ConceptLine, group: Sequence[ConceptLine]) -> str:
    return f"({group.index(line) + 1})"


def _plain(name: str) -> str:
    return _RESERVED.sub(" ", name).strip()
