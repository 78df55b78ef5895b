"""Building a large network again in a worker, so that trials do not wait for each other in one process."""

import gc
from dataclasses import replace
from typing import NamedTuple

from takt.model.errors import InputError
from takt.model.measures.site import rebuilt
from takt.model.network import Network
from takt.model.railway.measures import Changes
from takt.model.railway.model import Railway
from takt.solvers.worker_main import Channel


class RebuildingJob(NamedTuple):
    railway: Railway
    changes: Changes
    steps_per_minute: int


def rebuild(_: Channel, job: RebuildingJob, __: int) -> Network | str:
    """The network without its railway, or why the lines do not fit the changes."""
    # Collecting while a million objects are made, and none is dropped, takes a fifth of the time.
    gc.disable()
    try:
        return replace(rebuilt(*job), origin=None)
    except InputError as error:
        return error.message
    finally:
        gc.enable()
