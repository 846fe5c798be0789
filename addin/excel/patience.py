"""Calls to an Excel that may be busy, and settings that must be put back."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import xlwings as xw

from addin.excel.dialects import Dialect

T = TypeVar("T")

WAIT_SECONDS = 60.0
RESTORE_SECONDS = 900.0
_PAUSE_SECONDS = 0.25
_WHILE_WRITING = {"screen_updating": False, "calculation": "manual", "enable_events": False}


class StillBusyError(Exception):
    """Excel went on refusing calls for as long as we cared to wait."""


def patiently(work: Callable[[], T], dialect: Dialect, seconds: float) -> T:
    """Repeat `work` from its start until Excel takes it."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return work()
        except Exception as error:
            if not dialect.is_busy(error):
                raise
            if time.monotonic() > deadline:
                raise StillBusyError from error
        time.sleep(_PAUSE_SECONDS)


class Settings:
    """Remembers the user's settings once, however often the writing has to start again."""

    def __init__(self, app: xw.App) -> None:
        self._app = app
        self._original: dict[str, Any] = {}

    def hush(self) -> None:
        for name, value in _WHILE_WRITING.items():
            if name not in self._original:
                self._original[name] = getattr(self._app, name)
            setattr(self._app, name, value)

    def restore(self, dialect: Dialect) -> None:
        """Each on its own: one fails if the last workbook was closed, and all if Excel was."""
        deadline = time.monotonic() + RESTORE_SECONDS
        for name, value in reversed([("status_bar", False), *self._original.items()]):
            with suppress(Exception):
                patiently(
                    partial(setattr, self._app, name, value), dialect, deadline - time.monotonic()
                )
