"""`takt example`."""

from pathlib import Path

import click

import takt
from takt.api.examples import ABOUT
from takt.app.cli import options
from takt.app.cli.output import say, say_sentences, write_json
from takt.app.cli.output_paths import check_outputs
from takt.model.words import aligned, listed


@click.command("example", short_help="List the example files, or copy them.")
@click.argument(
    "names",
    metavar="[NAME]...",
    nargs=-1,
    shell_complete=lambda _ctx, _param, begun: [name for name in ABOUT if name.startswith(begun)],
)
@options.output_option("FOLDER", "Copy them there; without NAME, all.  [default: here]")
@click.option("--overwrite", is_flag=True, help="Replace files of the same names that have other content.")
@options.json_output
def command(names: tuple[str, ...], output: str | None, overwrite: bool, json_path: str | None) -> None:
    """List the invented networks, railways and plans that come with takt, or copy those that you name.

    A NAME's ending may be left out. No file is replaced, unless you give --overwrite.

    \b
    Examples:
      takt example
      takt example lakeside.pen
      takt example -o data
    """
    folder = "." if names and output is None else output
    originals = takt.example(*names).paths
    check_outputs(originals.values(), folders=[folder], printable=[json_path])
    if folder is not None:
        check_outputs([Path(folder, name) for name in originals], printable=[json_path])
    examples = takt.example(*names, folder=folder, overwrite=overwrite)
    write_json(examples.to_json(), json_path)
    if folder is None:
        say("\n".join(aligned(list(examples.about.items()))), json_path)
        say_sentences(["takt example NAME copies one to here, and takt example -o FOLDER all of them."], json_path)
    else:
        verb, place = "is" if len(originals) == 1 else "are", "this folder" if folder == "." else folder
        say_sentences([f"{listed(list(originals))} {verb} in {place}."], json_path)
