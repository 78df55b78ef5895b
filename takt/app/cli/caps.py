"""The option `--cap`."""

from collections.abc import Sequence

import takt


def caps_from(texts: Sequence[str]) -> dict[str, float]:
    from takt.model.caps import caps_by_type

    caps = {}
    for text in texts:
        name, _, number = (part.strip() for part in text.rpartition("="))
        try:
            caps[name or "default"] = float(number.replace(",", "."))
        except ValueError:
            raise takt.InputError(f"--cap {text}: expected MINUTES or TYPE=MINUTES") from None
    return caps_by_type(caps)
