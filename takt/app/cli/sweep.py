"""`takt sweep`."""

import logging
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import takt
from takt.app.cli import journals, options
from takt.app.cli.exits import stopped
from takt.app.cli.output import remark, say, say_sentences, text_place, write_text
from takt.app.cli.output_paths import check_outputs
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import read_in_time, read_start, scenario_names
from takt.app.cli.saving import json_save, save_all
from takt.model.words import counted, printable

if TYPE_CHECKING:
    from takt import Network, Sweep, SweepRow
    from takt.model.groups import GroupBy


@click.command("sweep", short_help="Follow the conflicts over a range of thresholds.")
@options.networks_input
@options.range_options
@click.option(
    "--type",
    "types",
    multiple=True,
    metavar="TYPE[=FROM:TO[:STEP]]",
    help="Sweep this arc type alone, and hold the others at --threshold. Repeat it for a grid.",
)
@options.conflict_options
@options.start_option
@options.sat_search_options
@click.option("--row-time-limit", type=float, metavar="SECONDS", help="Give up a row after searching this long.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@click.option(
    "--journal",
    type=options.PATH,
    metavar="FOLDER",
    help="Keep the rows here, also when the sweep is finished.  [default: a folder of takt's, until then]",
)
@options.json_output
@options.path_option("--csv", "csv_path", metavar="FILE", help="Write the table as CSV; - is standard output.")
@options.path_option("--plot", "plot_path", metavar="FILE.svg", help="Draw the sweep.")
@click.pass_context
def command(
    ctx: click.Context,
    /,
    nets: tuple[Path, ...],
    period: int | None,
    first: str,
    last: str,
    step: str,
    types: tuple[str, ...],
    threshold: tuple[str, ...],
    thresholds_file: Path | None,
    group_by: "GroupBy | None",
    remainder: tuple[str, ...],
    start: str | None,
    time_limit: float | None,
    journal: Path | None,
    json_path: str | None,
    csv_path: str | None,
    plot_path: str | None,
    **search: Any,
) -> None:
    """Extract the conflicts at each of many thresholds, and show where each vanishes.

    The table gives the number and sizes of the conflicts in each row, and the least threshold at which the network is
    feasible. Several networks are compared as scenarios. --threshold holds the arcs that are not swept.

    Each row is saved as soon as it is finished, and the same command goes on where an earlier one stopped. Exits with
    3 if rows are unfinished and with 130 after Ctrl-C, having written what was found.

    \b
    Examples:
      takt sweep network.pen --from 0 --to 20 --plot sweep.svg
      takt sweep network.pen --type transfer --threshold 2 --csv transfers.csv
      takt sweep network.pen --type transfer=0:10 --type stop_sync=0:4:2
      takt sweep today.pen second-track.pen --time-limit 600 --json study.json
      takt sweep network.pen --start today.json --time-limit 600
    """
    from takt.report.sweep_table import sweep_text

    if plot_path is not None and Path(plot_path).suffix.lower() not in (".svg", ""):
        raise takt.InputError("the plot is an SVG picture, so its name must end in .svg", plot_path)
    check_outputs([*nets, thresholds_file, start], printable=[json_path, csv_path, plot_path])
    axes = _axes(types, first, last, step)
    held = options.thresholds_from(threshold, thresholds_file) or takt.Thresholds()
    if "default" in axes and any("=" not in text for text in threshold):
        raise takt.InputError("--threshold MINUTES would hold the arcs that are swept; name those to sweep with --type")
    nothing = {"finished": False, "axes": list(axes), "series": [], "rows": []}
    networks = {
        name: read_in_time(net, period, time_limit, json_path, nothing, first=nets[0])
        for name, net in zip(scenario_names(nets), nets, strict=True)
    }
    times = read_start(start, *networks.values())
    if search["scheduler"] is not None:
        logging.disable(logging.ERROR)  # Dask's log would tell, with tracebacks, what our messages do.
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        with ProgressLine() as progress:
            notes = _SweepNotes(progress)
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = notes.warn
            choices = [search[key] for key in ("seed", "method", "solver")]
            asked = [list(axes.items()), held.to_json(), group_by or "arc", remainder, choices]
            own = journals.own_journal(nets, asked) if journal is None else None
            if own is not None:
                stack.callback(journals.discard_if_empty, own)
            result = takt.sweep(
                networks,
                axes,
                held=held,
                group_by=group_by or "arc",
                remainder=remainder,
                start=times,
                time_limit=options.stopwatch().time_left(time_limit),
                journal=journal or own,
                on_row=notes.on_row,
                progress=progress,
                **search,
            )
    save_all(
        json_save(result, json_path),
        (csv_path, lambda path: write_text(result.to_csv(), path)),
        (plot_path, lambda path: write_text(result.to_svg(), path)),
    )
    taken = text_place(json_path, csv_path, plot_path)
    say(f"{sweep_text(result)}\n\n{_outcome(result, can_resume=bool(journal or own))}", taken)
    say_sentences(_still_open(result, networks), taken)
    if not result.finished or result.interrupted:
        ctx.exit(stopped(result.interrupted, result.failure)[1])
    if own is not None:
        journals.discard(own)


class _SweepNotes:
    """What the user should know while the sweep runs."""

    def __init__(self, progress: ProgressLine) -> None:
        self._progress, self._said_resuming = progress, False

    def warn(self, message: Warning | str, *_: Any, **__: Any) -> None:
        with self._progress.hidden():
            remark(f"Note: {message}.")

    def on_row(self, row: "SweepRow") -> None:
        if row.resumed and not self._said_resuming:
            self._said_resuming = True
            self.warn("resuming with the rows that an earlier run finished")


def _axes(types: Sequence[str], first: str, last: str, step: str) -> dict[str, list[float]]:
    axes = {}
    for text in types or ["default"]:
        name, has_range, own = text.partition("=")
        bounds = own.split(":") if has_range else [first, last]
        if len(bounds) not in (2, 3):
            raise takt.InputError(f"--type {text}: expected TYPE, TYPE=FROM:TO or TYPE=FROM:TO:STEP")
        if name.strip() in axes:
            raise takt.InputError(f"--type {name} is given twice")
        axes[name.strip()] = options.minutes_of(*[*bounds, step][:3])
    return axes


def _still_open(result: "Sweep", networks: Mapping[str, "Network"]) -> list[str]:
    """The wishes left open in the last unfinished row, where the thresholds are highest."""
    from takt.report.open_text import open_sentences

    for row in reversed(result.rows):
        if not row.finished and row.extraction.open_arcs:
            whose = f" of {printable(row.network)}" * (len(networks) > 1)
            timetable = f"In the last unfinished row{whose}, at threshold {row.threshold:g}, the best timetable"
            return list(open_sentences(networks[row.network], row.extraction.open_arcs, timetable))
    return []


def _outcome(result: "Sweep", can_resume: bool) -> str:
    rows = result.rows
    resumed = sum(row.resumed and row.finished for row in rows)
    count = f"{sum(row.finished for row in rows):,} of {counted(len(rows), 'row')} finished"
    count += f", {resumed:,} of them in an earlier run" * bool(resumed)
    if result.finished and not result.interrupted:
        return f"{count}."
    return f"{stopped(result.interrupted, result.failure)[0]}: {count}." + " The same command goes on." * can_resume
