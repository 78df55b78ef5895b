"""What a worker is asked to do for a draft."""

from typing import Literal, NamedTuple

from takt.model.network import Ints, Mask

# `start` meets the hard rules, `load` compiles the kernels if need be, and `tidy` shortens needless stops.
Kind = Literal["start", "load", "anneal", "retime", "neighbourhoods", "prove", "whole", "tidy"]


class Task(NamedTuple):
    """Improve the `times` of the `free` trains. `progress` is that of the cooling."""

    kind: Kind
    times: Ints
    free: Mask
    seconds: float | None
    progress: float = 1
