"""`takt optimize`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import takt
from takt import api
from takt.app.cli import options
from takt.app.cli.exits import stopped
from takt.app.cli.output import STANDARD_OUTPUT, exit_without_timetable, say, say_sentences, shift_advice
from takt.app.cli.output_paths import check_outputs
from takt.app.cli.progress import ProgressLine
from takt.app.cli.reading import read_in_time, read_start
from takt.app.cli.saving import InterimWrites, Save, json_save, save_all, save_timetable
from takt.model.words import listed

if TYPE_CHECKING:
    from takt import Network, Optimization

# What the command needs beside its search: to start Python, to write each file, and to end.
_SPARE_SECONDS = 0.4
_SPARE_SECONDS_AN_EVENT = 4e-6


@click.command("optimize", short_help="Find the timetable with the least slack or travel time.")
@options.network_input
@options.path_option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    metavar="FILE",
    help=f"{options.timetable_help} Repeatable.",
)
@options.path_option("--table", metavar="FILE.csv", help="Write the timetable for people, with lines and stations.")
@options.path_option("--start", metavar="FILE", help="Start from this timetable; it is repaired if it breaks arcs.")
@options.keep_close_option
@options.shift_cost_option
@click.option(
    "--trainset-cost", type=float, default=0, metavar="COST", help="What each trainset adds to the objective."
)
@click.option("--keep-weights", is_flag=True, help="Minimise slack by the file's weights, even where it has demand.")
@options.choice_option(
    "--transfers",
    "any",
    "wished",
    help="Those that passengers make.  [default: any in a railway, or with the key min_transfer; else wished]",
    has_default=False,
)
@options.choice_option(
    "--method",
    "search",
    "milp",
    "hierarchical",
    help="Local search, HiGHS, or HiGHS on one priority group after another.",
)
@options.choice_option("--form", "cycle", "classical", help="The form of the MILP.")
@options.path_option("--write-model", metavar="FILE", help="Write the MILP before the search: .lp or .mps.")
@click.option("--groups", type=int, metavar="N", help="hierarchical: choose so many priority groups.  [default: 5]")
@click.option(
    "--priority",
    "priorities",
    multiple=True,
    metavar="LINES",
    help="hierarchical: a priority group's lines, separated by commas. Repeatable, the first comes first.",
)
@click.option(
    "--window",
    type=float,
    metavar="MINUTES",
    help="hierarchical: the width within which earlier groups may move.  [default: a sixth of the period]",
)
@click.option("--one-pass", is_flag=True, help="hierarchical: end after the last group, without widening the window.")
@options.search_options(60)
@options.json_output
@click.pass_context
def command(
    ctx: click.Context,
    /,
    net: Path,
    period: int | None,
    outputs: Sequence[str],
    table: str | None,
    start: str | None,
    groups: int | None,
    priorities: Sequence[str],
    time_limit: float,
    json_path: str | None,
    **search: Any,
) -> None:
    """Find the timetable with the least weighted slack or, where there is demand, the least travel time.

    NET is a network, or a railway: a .rail or Netzgrafik-Editor file. The files always hold the best timetable so far.
    The search improves until the time limit, unless it proves its timetable optimal.
    If there is no timetable, a conflict is shown and the exit status is 1. It is 3 if the time limit comes before
    the first timetable, and 130 after Ctrl-C.

    \b
    Examples:
      takt optimize network.pen -o timetable.json --table timetable.csv
      takt optimize network.pen --start timetable.json --trainset-cost 5000 --time-limit 600
      takt optimize network.pen --method hierarchical --priority IC1,IC2 --priority RE3 --window 6
    """
    if priorities and groups is not None:
        raise takt.InputError("give either --groups or --priority, not both")
    files = _OutputFiles(outputs, table, json_path, time_limit)
    files.check(net, search["write_model"])
    nothing = {"conflict": None, "timetable": None}
    network = read_in_time(net, period, time_limit, json_path, nothing, earlier=start)
    for output in outputs:
        api.require_timetable_name(output, network)
    times = read_start(start, network)
    around = _SPARE_SECONDS + _SPARE_SECONDS_AN_EVENT * len(network.events) * (1 + len(files.paths))
    optimize = takt.optimize  # Importing it takes time too.
    with ProgressLine() as progress:
        result = optimize(
            network,
            start=times,
            groups=[[line.strip() for line in text.split(",") if line.strip()] for text in priorities] or groups,
            time_limit=options.stopwatch().time_to_search(time_limit, around, least_share=0.75),
            on_timetable=partial(_write_interim, files, network, InterimWrites()),
            progress=progress,
            **search,
        )
    save_all(*files.saves(result, network))
    ctx.exit(_show(result, network, files, shift_advice(result.shift, search)))


def _write_interim(files: "_OutputFiles", network: "Network", interim: InterimWrites, result: "Optimization") -> None:
    """A pipe or a device cannot take back what it was given, and so gets the last result alone."""
    for path, write in files.saves(result, network):
        if path is not None and path != STANDARD_OUTPUT and not api.is_stream(Path(path)):
            with interim():
                write(path)


@dataclass(frozen=True)
class _OutputFiles:
    """Where results go. `time_limit` is the command's, which the JSON records."""

    outputs: Sequence[str]
    table: str | None
    json_path: str | None
    time_limit: float

    @property
    def paths(self) -> list[str]:
        return [path for path in (*self.outputs, self.table, self.json_path) if path not in (None, STANDARD_OUTPUT)]

    def check(self, net: Path, model_path: str | None) -> None:
        for output in self.outputs:
            api.timetable_ending(output)
        if self.table is not None and Path(self.table).suffix.lower() != ".csv":
            raise takt.InputError("the table's name must end in .csv", self.table)
        check_outputs([net], [*self.outputs, self.table, model_path], printable=[self.json_path])

    def saves(self, result: "Optimization", network: "Network") -> Iterator[Save]:
        if result.timetable is not None:
            for output in self.outputs:
                yield output, partial(save_timetable, result.timetable, network=network)
            yield self.table, partial(takt.write_timetable, result.timetable, network=network)
        yield json_save(result, self.json_path, self.time_limit)


def _show(result: "Optimization", network: "Network", files: _OutputFiles, shifts: Sequence[str]) -> int:
    """Say what came of it, and return the exit status."""
    from takt.report.optimization_text import figure_lines, hierarchy_lines, remarks, verdict

    json_path = files.json_path
    reason, status = stopped(result.interrupted, result.failure)
    if result.timetable is None:
        advice = "takt resolve finds the timetable for which the wishes give way least."
        exit_without_timetable(result, advice, json_path, *result.notes)
    if result.hierarchy is not None:
        say("\n".join([*hierarchy_lines(result.hierarchy), ""]), json_path)
    is_cut_short = result.interrupted or result.failure is not None
    say_sentences([*[f"{reason}."] * is_cut_short, verdict(result)], json_path)
    say("\n".join(figure_lines(result, network.steps_per_minute)), json_path)
    where = [f"The timetable is in {listed(files.paths)}."] if files.paths else ["Give -o FILE to keep it."]
    say_sentences([*remarks(result), *shifts, *where * (bool(files.paths) or json_path is None)], json_path)
    return status if is_cut_short else 0
