"""Deletion with core refinement (Marques-Silva and Lynce, "On improving MUS extraction algorithms")."""

from takt.encodings.incremental import Formula


def delete(formula: Formula, spare: list[int]) -> list[int]:
    """Try to do without each of these infeasible links, the last first, and return those that are needed."""
    needed: list[int] = []
    spare = spare.copy()
    while spare:
        link = spare.pop()
        if formula.feasible(spare):
            needed.append(link)
            formula.keep(link)
        else:
            core = formula.core()
            spare = [other for other in spare if other in core]
            formula.drop(link)
    return needed
