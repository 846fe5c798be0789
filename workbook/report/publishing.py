"""Put result sheets into a book without touching anything of the user's."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

from workbook.book import MARK, Book
from workbook.cells import Area
from workbook.report.layout import BANNER_CELL, Sheet


def _titles_for(kind: str) -> Iterator[str]:
    yield kind
    yield f"{kind} (Backhaul)"
    for number in count(2):
        yield f"{kind} (Backhaul {number})"


def is_marked(book: Book, title: str) -> bool:
    return book.name_formula(MARK, title) is not None


def our_sheet(book: Book, kind: str) -> str | None:
    """The title of our sheet of this kind. One that was renamed or copied is the user's to keep."""
    titles = book.titles()
    ours = {title for title, _ in zip(_titles_for(kind), range(len(titles) + 1), strict=False)}
    return next((title for title in titles if title in ours and is_marked(book, title)), None)


def title_for(book: Book, kind: str) -> str:
    taken = {title.casefold() for title in book.titles()}
    return our_sheet(book, kind) or next(t for t in _titles_for(kind) if t.casefold() not in taken)


def publish(book: Book, sheets: Iterable[Sheet]) -> None:
    for sheet in sheets:
        title = title_for(book, sheet.title)
        book.draw(replace(sheet, title=title))
        for name, box in sheet.names.items():
            book.define(name if _may_define(book, name) else f"Backhaul_{name}", Area(title, box))


def _may_define(book: Book, name: str) -> bool:
    """A model built for Excel's Solver may well have a TotalCost of its own."""
    formula = book.name_formula(name)
    if formula is None:
        return all(table.name.casefold() != name.casefold() for table in book.tables())
    area = Area.parse(formula)
    if area is None:
        return "#REF!" in formula
    return area.sheet not in book.titles() or is_marked(book, area.sheet)


def show(book: Book, kind: str) -> None:
    if title := our_sheet(book, kind):
        book.show(title)


def withdraw(book: Book, kind: str) -> None:
    if title := our_sheet(book, kind):
        book.remove(title)


def mark_as_old(book: Book, kinds: Iterable[str], text: str) -> None:
    for kind in kinds:
        if title := our_sheet(book, kind):
            book.set_banner(Area(title, BANNER_CELL), text)
