"""Working the add-in as a planner does."""

from addin.button import press
from tests.support.books import save, stored_values


def open_book(excel, path, model=None):
    return excel.books.open(str(path if model is None else save(model, path)))


def click(action, book=None):
    press([action, (book.name if book else "\0").encode("utf-16-be").hex(), "0"])


def named(book, name):
    return book.names[name].refers_to_range.value


def as_saved(book, path):
    """The live workbook's values, read back from a copy."""
    book.impl._save_copy(path)
    return stored_values(path)
