"""The MILP of a network as an LP or MPS file, for outside solvers."""

import re
from pathlib import Path
from typing import NamedTuple

from takt.model.errors import InputError
from takt.model.network import Network, Texts
from takt.planning.periodic.costs import Costs
from takt.planning.periodic.milp.forms import Form, formulate
from takt.planning.periodic.milp.formulation import Block
from takt.solvers.milp import write_scratch
from takt.solvers.worker_main import Channel
from takt.solvers.workers import Team

# So small a model is written sooner than a worker starts.
_FEW_ARCS = 1000
_UNSAFE = re.compile(rb"[^A-Za-z0-9_]")
_LONGEST_ID = 80


def write_milp(network: Network, costs: Costs, form: Form, deadline: float | None, scratch: Path) -> bool:
    """Have HiGHS write the model whose objective is `costs.total`. False means that the `deadline` came first.

    The nodes and links of `costs` are the events and arcs of `network`, which lends them its ids.
    """
    job = _ExportJob(costs, form, {"link": network.arc_columns.id, "node": network.event_columns.id}, scratch)
    if deadline is not None and len(network.arcs) > _FEW_ARCS:
        return _in_worker(job, deadline)
    job.write()
    return True


class _ExportJob(NamedTuple):
    costs: Costs
    form: Form
    ids: dict[str, Texts]
    scratch: Path

    def write(self) -> None:
        formulation = formulate(self.costs, self.form)
        columns = [name for block in formulation.blocks for name in self._names(block)]
        write_scratch(formulation.model, self.scratch, columns, self._names(formulation.rows))

    def _names(self, block: Block) -> list[str]:
        return [f"{block.kind}_{escaped(self.ids[block.of][row], row)}" for row in block.owners.tolist()]


def _in_worker(job: _ExportJob, deadline: float) -> bool:
    with Team(1) as team:
        team.start("takt.planning.periodic.milp.model_file:work", job)
        message = team.first_message(deadline)
    if message is not None and message.content is not None:
        raise InputError(message.content)
    return message is not None


def work(_channel: Channel, job: _ExportJob, _: int) -> str | None:
    """Return why the model is refused."""
    try:
        job.write()
    except InputError as error:
        return str(error)
    return None


def escaped(name: str, row: int) -> str:
    """Percent-encoding with a full stop, which every reader takes. A long id is cut, and ends in its row number."""
    safe = _UNSAFE.sub(lambda match: b".%02X" % ord(match[0]), name.encode(errors="surrogatepass")).decode()
    return safe if len(safe) <= _LONGEST_ID else f"{safe[:_LONGEST_ID]}..{row + 1}"
