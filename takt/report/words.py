"""Numbers and lists as people write them."""

from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 12) -> str:
    shown = [*names[: most - 1], f"{len(names) - most + 1} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def minutes(steps: int, steps_per_minute: int) -> str:
    """Whole minutes as a number, others as minutes:seconds where that is exact."""
    if steps % steps_per_minute == 0:
        return str(steps // steps_per_minute)
    if 60 % steps_per_minute:
        return f"{steps / steps_per_minute:.6g}"
    whole, seconds = divmod(abs(steps) * 60 // steps_per_minute, 60)
    return f"{'-' * (steps < 0)}{whole}:{seconds:02}"


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)
