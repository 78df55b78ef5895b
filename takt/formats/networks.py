"""Reading and writing a network in any format: tells the format, and hands over to its module."""

import os
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Literal, get_args

from takt.formats import timpasslib
from takt.formats.atomic import atomic_write, write_files
from takt.formats.drafts import tidy_folder
from takt.formats.end_mark import with_end_mark
from takt.formats.inputs import lines_of, read_input
from takt.formats.lines import Lines, cut_notes, naming_cut
from takt.formats.lintim import dataset as lintim
from takt.formats.netzgrafik.items import is_netzgrafik
from takt.formats.overwriting import files_of, is_same_file, protect_inputs
from takt.formats.pen import pen_text, read_pen
from takt.formats.pesplib import export_pesplib, is_pesplib, read_pesplib
from takt.formats.rail.old_model import REMARK_COLUMNS
from takt.formats.railways import read_netzgrafik, read_rail
from takt.formats.sections import Sections, section_starts
from takt.formats.tables import key_name
from takt.formats.totals import naming_totals, network_totals
from takt.formats.unused import unused_in_network
from takt.model.building.network import network_of
from takt.model.building.old_model import plain_network
from takt.model.building.unfolding import unfolded
from takt.model.errors import InputError, in_column, suggestion
from takt.model.network import Network
from takt.model.railway.model import input_files, railway_of
from takt.model.railway.source import Source
from takt.model.table import Setting
from takt.model.validation import checked_period
from takt.model.words import counted

Format = Literal["pen", "pesplib", "timpasslib", "lintim"]

_ENDINGS: dict[str, Format] = {".pen": "pen", ".txt": "pesplib", ".pesp": "pesplib"}
_FILES: dict[str, Format] = {name.lower(): "timpasslib" for name in timpasslib.FILES}
_FILES.update({name.lower(): "lintim" for name in lintim.FILES})


def read(
    path: str | PathLike[str], *, period: int | None = None, settings: Mapping[str, object] | None = None
) -> Network:
    """Read a .pen or PESPlib file, or a TimPassLib or LinTim folder or any one of its files; or build the network of a
    .rail file with lines, or of a Netzgrafik-Editor file. A .pen or .rail file may be a workbook (.xlsx).

    `period` is for input that states none; it must not contradict one that does. `settings` override the keys of a
    railway, such as `max_transfer`. Whatever is wrong with the input is an `InputError` that names the file, the line
    and the item, and what only looks wrong is a `UserWarning`.
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return read_network(Path(path), None, period, settings)


def read_network(
    path: Path, content: str | Lines | None, period: int | None, settings: Mapping[str, object] | None
) -> Network:
    """`content` is that of the file, if the caller has read it already."""
    if period is not None:
        period = checked_period(Setting("period", str(period)))
    if not isinstance(settings, Mapping | None):
        raise InputError(f"settings map keys to values; this is {type(settings).__name__}")
    network = _read(path, content, period, settings or {})
    if railway_of(network) is None and settings:
        raise InputError("settings apply only to a .rail file with lines, or to a Netzgrafik-Editor file", path)
    for note in notes_of(network, str(path)):
        warnings.warn(note, stacklevel=3)
    return network


def notes_of(network: Network, file: str) -> tuple[str, ...]:
    """What looks wrong in its input, but need not be."""
    railway = railway_of(network)
    if railway:
        return railway.notes
    return (*(f"{Source(file)}: {note}" for note in network_totals(network)), *unused_in_network(network, file))


def _read(path: Path, content: str | Lines | None, period: int | None, settings: Mapping[str, object]) -> Network:
    if _is_folder(path):
        for folder in (path, path / lintim.TIMETABLING):
            tidy_folder(folder)
        if timpasslib.is_timpasslib(path):
            return timpasslib.read_timpasslib(path, period)
        if lintim.is_lintim(path):
            return lintim.read_lintim(path, period)
        raise InputError(f"the folder has no {timpasslib.EVENTS} (TimPassLib) and no {lintim.EVENTS} (LinTim)", path)
    content = read_input(path) if content is None else content
    if isinstance(content, str) and is_netzgrafik(content):
        return network_of(read_netzgrafik(content, str(path), period, settings))
    lines = lines_of(content, path)
    del content
    with naming_totals(lines), naming_cut(lines):
        network = _read_lines(lines, path, period, settings)
    for note in cut_notes(lines):
        warnings.warn(note, stacklevel=4)
    return network


def _read_lines(lines: Lines, path: Path, period: int | None, settings: Mapping[str, object]) -> Network:
    ending = path.suffix.lower()
    if section_starts(lines.part(0, 100)) or (lines and ending in (".pen", ".rail") and not is_pesplib(lines)):
        sections = Sections(lines)
        if "network" not in sections and ("railway" in sections or "stations" in sections or ending == ".rail"):
            return _railway_network(sections, period, settings)
        return read_pen(sections, period)
    if format := _FILES.get(path.name.lower()):
        return (lintim.read_lintim if format == "lintim" else timpasslib.read_timpasslib)(path.parent, period)
    if not lines:
        raise InputError("the file is empty", path)
    if is_pesplib(lines) or path.suffix.lower() in _ENDINGS:
        return read_pesplib(lines, period)
    raise InputError(
        "this is no .pen file (which has a section [network]), no .rail file ([railway]), no Netzgrafik-Editor file, "
        "no PESPlib file (rows of id; from; to; lower; upper; weight), and not named like a file of TimPassLib "
        f"({timpasslib.EVENTS}) or LinTim ({lintim.EVENTS})",
        path,
    )


def _railway_network(sections: Sections, period: int | None, settings: Mapping[str, object]) -> Network:
    """A file of an earlier release may have something else in a column that takt now reads."""
    try:
        return network_of(read_rail(sections, period, settings))
    except InputError as error:
        if error.file is None or error.column not in REMARK_COLUMNS or "old_model" in settings:
            raise
        try:
            network_of(read_rail(sections, period, {**settings, "old_model": True}))
        except InputError:
            raise error from None
        advice = "If the column holds remarks, which earlier releases ignored, rename it, or give --set old_model=yes"
        message = f"{error.message}{'.' * (error.message[-1:] != '?')} {advice}"
        raise in_column(error.column, InputError(message, error.file, error.line)) from None


def write(network: Network, path: str | PathLike[str], *, format: Format | None = None) -> None:
    """Write a network, replacing older files only once the new ones are whole.

    Without a `format`, the name tells it: `.pen`; `.txt` for PESPlib; a folder or a name without an ending for
    TimPassLib; `Activities-periodic.giv` or a folder that holds a LinTim dataset for LinTim.

    What the format cannot hold is an `InputError` if the network would mean something else without it, and otherwise
    a `UserWarning`. Only a .pen file holds choices of track; the others get the network without them, with a warning.
    """
    write_network(network, path, format)


def write_network(network: Network, path: str | PathLike[str], format: Format | None) -> Network:
    """As `write`. Returns the network that the file holds, which may lack the choices of track."""
    format = _format_of(path) if format is None else format
    if format not in get_args(Format):
        raise InputError(f"unknown format '{format}'{suggestion(str(format), get_args(Format))}")
    if format != "pen" and not network.periodic:
        raise InputError("only a .pen file can hold a network without a period", path)
    protect_inputs(input_files(network), [path])
    if format == "pen":
        with atomic_write(path) as file:
            file.write(with_end_mark(pen_text(network)))
        return network
    path, (network, losses) = Path(path), _without_choices(network, format)
    if format == "pesplib":
        export = export_pesplib(network, path)
        with atomic_write(path) as file:
            file.write(export.files[path])
    else:
        names_file = _FILES.get(path.name.lower()) == format
        folder = path.parent if names_file else path
        if not _is_folder(folder) and os.path.lexists(folder):
            raise InputError("cannot be written: this format needs a folder, but a file has that name", folder)
        if format == "lintim":
            export = lintim.export_lintim(network, folder, flat=names_file)
        else:
            export = timpasslib.export_timpasslib(network, folder)
        protect_inputs(input_files(network), export.files)
        write_files(export.files)
    for loss in (*(f"{export.format} {each}" for each in losses), *export.losses):
        warnings.warn(loss, stacklevel=3)
    return network


def _without_choices(network: Network, format: Format) -> tuple[Network, list[str]]:
    """Also says what the format loses. Only choices kept `build` from giving the network one period."""
    if (stays := network.occupation_columns) is None:
        return network, []
    plain, sections = plain_network(network), {place.is_section for place in stays.place}
    if format != "timpasslib" and not any(key_name(name) == "demand" for name in network.sections):
        plain = unfolded(plain)
    effects = {False: "stations take any number of trains", True: "more than two tracks of a section count as two"}
    effect = ", and ".join(effects[each] for each in sorted(sections))
    size = f"{counted(len(plain.events), 'event')} and {counted(len(plain.arcs), 'arc')}"
    return plain, [f"cannot hold choices of track, so it gets the network without them, of {size}: {effect}"]


def require_same_format(source: Path, output: str, format: Format | None) -> None:
    """Refuse to convert a file of the input into another format in its own place."""
    if not (os.path.isfile(output) and any(is_same_file(file, output) for file in files_of(source))):  # noqa: PTH113
        return
    if (own := _format_in(Path(output))) is None or own != (format or _format_of(output)):
        raise InputError("this is an input, and would be replaced by another kind of file; choose another name", output)


def _format_in(path: Path) -> Format | None:
    """None if `write` makes no such file."""
    if not isinstance(content := read_input(path, quietly=True), str) or is_netzgrafik(content):
        return None
    if names := set(map(key_name, section_starts(lines := lines_of(content, path)).values())):
        return "pen" if "network" in names else None
    return _FILES.get(path.name.lower()) or ("pesplib" if is_pesplib(lines) else None)


def _format_of(name: str | PathLike[str]) -> Format:
    path = Path(name)
    if format := _ENDINGS.get(path.suffix.lower()) or _FILES.get(path.name.lower()):
        return format
    if _is_folder(path):
        return "lintim" if lintim.is_lintim(path) else "timpasslib"
    if os.path.lexists(path) and not path.suffix:
        return "pen"  # Such as /dev/stdout.
    if not path.suffix or os.fspath(name).endswith(("/", os.sep)):
        return "timpasslib"
    raise InputError(
        f"the ending '{path.suffix}' names no format; use .pen, .txt (PESPlib), a folder (TimPassLib) "
        f"or {lintim.ACTIVITIES} (LinTim), or give --format",
        path,
    )


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (pathlib raises on a name that is too long or out of reach)
