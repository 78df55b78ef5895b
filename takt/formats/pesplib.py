"""PESPlib: a list of arcs, under an optional line `arcs events period`."""

import re
from pathlib import Path

from takt.formats.activities import ARC_ALIASES
from takt.formats.cells import rows_text
from takt.formats.export import Export
from takt.formats.lines import Lines
from takt.formats.tables import Layout, read_table
from takt.formats.totals import ADVICE, is_total
from takt.model.errors import InputError
from takt.model.network import Network
from takt.model.table import Setting, Table, shown
from takt.model.validation import checked_network, checked_period

OFFICIAL_PERIOD = 60

_COLUMNS = ("id", "from", "to", "lower", "upper", "weight")
_ARCS = Layout("arc", _COLUMNS, _COLUMNS[:5], ARC_ALIASES, fixed=6, numbered=_COLUMNS[:3])
_COUNTS = re.compile(r'[\s"]*+(\d{1,12})[\s;,"]++\d++[\s;,"]++(-?[\d.]++)[\s;,"]*+')
_ARC_ROW = re.compile(r'[^;,\t]*+(?:[;,\t][\s"]*+[+-]?\d[^;,\t]*+){4}')


def is_pesplib(lines: Lines) -> bool:
    return any(_COUNTS.fullmatch(text) or _ARC_ROW.match(text) for text in lines.texts[:10])


def read_pesplib(lines: Lines, period: int | None) -> Network:
    promised = None
    for row, text in enumerate(lines.texts[:10]):
        if _ARC_ROW.match(text):
            break
        if counts := _COUNTS.fullmatch(text):
            promised = Setting("arcs", counts[1], lines.file, lines.numbers[row])
            period = checked_period(Setting("period", counts[2], lines.file, lines.numbers[row]), period)
            lines = lines.part(row + 1)
            break
    arcs = read_table(lines, _ARCS)
    if promised and int(promised.text) != len(arcs):
        cause = "; is the file cut off?" if len(arcs) < int(promised.text) else ""
        if len(arcs) > int(promised.text) and is_total(last := arcs.columns["id"][-1]):
            cause = f", the last of them {shown(last)}; {ADVICE}"
        raise promised.fault(f"this line promises {promised.text} arcs, but {len(arcs)} follow{cause}")
    if not promised and not arcs:
        raise InputError("the file has no arcs", lines.file)
    # Shorter first, so that numbers are in their order.
    ids = sorted(sorted({*arcs.columns["from"], *arcs.columns["to"]} - {""}), key=len)
    return checked_network(
        Table("event", {"id": ids}, lines.file),
        arcs.with_columns({"type": arcs.columns.get("type", ["other"] * len(arcs))}),
        name=Path(lines.file).stem,
        period=period or OFFICIAL_PERIOD,
    )


def export_pesplib(network: Network, path: Path) -> Export:
    export = Export(network, "PESPlib", path)
    export.require_one_period()
    events, arcs = export.events.pop("id"), {name: export.arcs.pop(name) for name in _COLUMNS}
    export.files[path] = f"{len(network.arcs)} {len(events)} {network.period}\n" + rows_text(arcs.values())
    if set(export.arcs.pop("type")) - {"other"}:
        export.losses.append("PESPlib has no arc types: every arc becomes 'other', which no threshold relaxes")
    export.lose_columns()
    if isolated := len(events) - len({*arcs["from"], *arcs["to"]}):
        export.lose("events without arcs", [str(isolated)])
    keys = {"name": network.name not in ("", path.stem), "steps_per_minute": network.steps_per_minute != 1}
    export.lose("these keys", [*(key for key, is_set in keys.items() if is_set), *network.settings])
    export.lose("these sections", network.sections)
    return export
