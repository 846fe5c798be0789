"""An unexpected failure: a plain message for the user, and the details in a log file."""

import os
import platform
import tempfile
import traceback
from datetime import datetime
from importlib.metadata import version


def report_failure(error: BaseException) -> str:
    """Write the log, and return the message."""
    message = f"Backhaul stopped on an unexpected error: {str(error) or type(error).__name__}"
    try:
        handle, path = tempfile.mkstemp(
            prefix=f"backhaul-{datetime.now():%Y%m%d-%H%M%S}-", suffix=".log"
        )
        with os.fdopen(handle, "w", encoding="utf-8") as log:
            print("Backhaul", version("backhaul"), "on Python", platform.python_version(), file=log)
            print(platform.platform(), file=log)
            traceback.print_exception(error, file=log)
    except OSError:
        return message
    return f"{message}\nPlease report it, with the log file {path}"
