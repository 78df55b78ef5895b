"""Deletion with core refinement (Marques-Silva and Lynce, "On improving MUS extraction algorithms")."""

from takt.search.formula import Formula


class UndecidedError(Exception):
    """The solver's budget ran out."""


def delete(
    formula: Formula, spare: list[int], budget: int | None = None, down_to: float = 0
) -> tuple[list[int], list[int]]:
    """Try to do without each of the `spare` links, the last first; with the formula's kept links they are infeasible.

    Return those proved needed, and those left untried because the two together had shrunk to `down_to`.
    """
    needed: list[int] = []
    spare = spare.copy()
    while spare and len(spare) + len(needed) > down_to:
        link = spare.pop()
        answer = formula.feasible(spare, budget)
        if answer is None:
            raise UndecidedError
        if answer:
            needed.append(link)
            formula.keep(link)
        else:
            core = formula.core()
            spare = [other for other in spare if other in core]
            formula.drop(link)
    return needed, spare
