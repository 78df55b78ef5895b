"""Numbers as people and spreadsheets spell them."""

import re
from collections.abc import Collection

_DECIMAL = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' \u2019])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_LONGEST = 100
# As East Asian keyboards type them, and the minus sign and spaces of typesetters.
_PLAIN_SIGNS = str.maketrans("０１２３４５６７８９．，：＋－\u2212\u00a0\u202f", "0123456789.,:+--  ")


def plain_digits(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN_SIGNS)


def decimal_marks(texts: Collection[str]) -> set[str]:
    """The marks that some of these texts use as nothing but a decimal mark."""
    return {
        mark
        for mark in ".,"
        if any(mark in text and _is_decimal(text) and not _AMBIGUOUS.fullmatch(text) for text in texts)
    }


def parse_number(text: str, marks: Collection[str], *, whole: bool) -> float:
    """The number that `text` spells; a ValueError ends a sentence that says why it spells none.

    `1,200` and `1.000` may have a thousands mark. They are read only if `marks`, the decimal marks of the same
    column, settle it, except that a point in a column of fractions is a decimal point, as the formats say.
    """
    if len(text) > _LONGEST:
        raise ValueError("is too long for a number")
    text = plain_digits(text)
    if ambiguous := _AMBIGUOUS.fullmatch(text):
        mark = ambiguous[1]
        if mark not in marks and (whole or mark == "," or marks):
            thousands, fraction = text.replace(mark, ""), spelled(float(text.replace(",", ".")))
            if whole and "." in fraction:
                raise ValueError(f"is no whole number; if '{mark}' marks thousands, write {thousands}")
            raise ValueError(f"is ambiguous; write {thousands} or {fraction}")
    if not _is_decimal(text):
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            raise ValueError("is no number")
        text = text.replace(grouped[1], "")
    return float(text.replace(",", "."))


def spelled(number: float) -> str:
    """The shortest text that reads back as this number."""
    return str(int(number)) if float(number).is_integer() else repr(float(number))


def _is_decimal(text: str) -> bool:
    return len(text) <= _LONGEST and _DECIMAL.fullmatch(text) is not None
