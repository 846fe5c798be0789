"""Which of a table's headings are ours."""

from collections.abc import Iterable, Sequence
from functools import cache

from solver_core.inputs.text import BRACKETS, heading_key, nearest, word_key
from solver_core.inputs.values import is_blank
from solver_core.problems import HEADER, Findings, Place
from solver_core.schema import Field, Table
from solver_core.wording import listed, quoted

_key = cache(heading_key)


def field_named(heading: object, fields: Iterable[Field]) -> Field | None:
    key = heading_key(heading)
    return next((f for f in fields if key in map(_key, (f.name, *f.aliases))), None)


def missing_columns(table: Table, present: Iterable[str]) -> list[tuple[str, ...]]:
    """The groups of required keys that have no column among the `present` keys."""
    keys = set(present)
    return [group for group in table.required if keys.isdisjoint(group)]


def _remoteness(heading: object, field: Field) -> int:
    """0 for our own spelling. Where two headings mean one field, the closer wins."""
    if word_key(heading) == word_key(field.name):
        return 0
    spelling = [*map(_key, (field.name, *field.aliases))].index(heading_key(heading))
    # "Site" beats "City" as a name, but no guess is safe between two columns of figures.
    return 1 + (min(spelling, 1) if field.is_numeric else spelling)


def match_headings(table: Table, headings: Sequence[object], findings: Findings) -> dict[str, int]:
    """The position of each of our columns, by key."""

    def place(position: int) -> Place:
        return Place(table.name, HEADER, position, str(headings[position]))

    meant = [None if is_blank(text) else field_named(text, table.fields) for text in headings]
    positions = {}
    for field in table.fields:
        ranked = sorted(
            (_remoteness(headings[n], field), n) for n, f in enumerate(meant) if f is field
        )
        if not ranked:
            continue
        (closest, chosen), *rivals = ranked
        positions[field.key] = chosen
        for remoteness, rival in rivals:
            both = (
                f"{quoted(headings[chosen])} and {quoted(headings[rival])} both mean {field.name}."
            )
            if remoteness == closest:
                findings.refuse(place(rival), both, "Rename or remove one of the two columns.")
            elif field.is_numeric:
                findings.warn(
                    place(rival), f"{both} This one is ignored.", "Rename it if it is yours."
                )

    absent = [field.name for field in table.fields if field.key not in positions]
    for position, heading in enumerate(headings):
        if meant[position] is None and not is_blank(heading) and (match := _near(heading, absent)):
            findings.warn(
                place(position),
                f"The column {quoted(heading)} is ignored.",
                f"If it holds {match}, name it {quoted(match)}.",
            )
    for group in missing_columns(table, positions):
        names = listed((table[key].name for key in group[:2]), joint="or")
        findings.refuse(
            Place(table.name, HEADER, None, names),
            f"{table.name} has no {names} column.",
            "Add the column, or correct its heading. The headings belong to the table's range.",
        )
    return positions


def _near(heading: object, names: list[str]) -> str | None:
    """The name that a heading misspells, or holds among other words, as "Annual demand" does."""
    text = BRACKETS.sub("", str(heading))
    holds = (name for name in names if len(name) > 4 and word_key(name) in word_key(text))
    return nearest(text, names, cutoff=0.8) or max(holds, key=len, default=None)
