"""Where the add-in keeps things. All are the user's own folders, so none needs an administrator."""

import os
import sys
from pathlib import Path

ADDIN_NAME = "Backhaul.xlam"


def system() -> str:
    """ "windows", "mac" or "other"."""
    return {"win32": "windows", "darwin": "mac"}.get(sys.platform, "other")


def _made(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def state_folder() -> Path:
    return _made(Path.home() / ".backhaul")


def settings_file() -> Path:
    return Path.home() / ".backhaul" / "settings.toml"


def documents_folder() -> Path:
    """For files that a button makes. A workbook's own folder may be only a SharePoint URL."""
    documents = Path.home() / "Documents"
    return _made((documents if documents.is_dir() else Path.home()) / "Backhaul")


def exchange_folder() -> Path:
    """For files passed to or from Excel, which on a Mac may use only its own sandbox."""
    if system() == "mac":
        return _made(Path.home() / "Library/Containers/com.microsoft.Excel/Data")
    return state_folder()


def startup_folder() -> Path:
    """Excel trusts and loads every add-in here."""
    if system() == "mac":
        office = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
        return office / "User Content.localized/Startup.localized/Excel"
    roaming = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    return Path(roaming) / "Microsoft/Excel/XLSTART"


def script_folder() -> Path:
    """The only place from which Excel for Mac runs an AppleScript."""
    return Path.home() / "Library/Application Scripts/com.microsoft.Excel"
