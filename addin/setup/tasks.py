"""backhaul addin install, uninstall, build and doctor."""

import shutil
from pathlib import Path

from addin import folders
from addin.folders import ADDIN_NAME
from addin.payloads import Answer
from addin.setup.building import build_addin
from addin.setup.doctor import examine
from addin.setup.vba import Installation, xlwings_file
from solver_core.problems import refusal
from workbook.xlsx.saving import save_atomically

NO_EXCEL_HERE = (
    "The add-in needs Excel for Windows or Mac, so nothing was changed. The commands do the same "
    "work on files: try backhaul demo, or backhaul solve model.xlsx."
)


def run_task(task: str, output: Path | None) -> Answer:
    if output and task != "build":
        raise refusal(
            f"addin {task} takes no -o.", "To write the add-in elsewhere, use addin build."
        )
    if task == "doctor":
        return examine()
    if task == "build":
        target = output or Path(ADDIN_NAME)
        if target.suffix.lower() != ".xlam":
            raise refusal(
                f"Excel would not load an add-in called {target.name}.", "End it in .xlam."
            )
        save_atomically(build_addin(Installation.current()), target)
        return _done("Built the add-in, for this Python only.", target)
    if folders.system() == "other":
        return _done(NO_EXCEL_HERE)
    try:
        return _install() if task == "install" else _uninstall()
    except OSError as error:
        raise refusal(
            f"{error.filename} could not be changed ({error.strerror}).",
            "Quit Excel, and try again.",
        ) from error


def _install() -> Answer:
    installation, target = Installation.current(), folders.startup_folder() / ADDIN_NAME
    addin = build_addin(installation)
    if folders.system() == "mac":
        folders.script_folder().mkdir(parents=True, exist_ok=True)
        shutil.copyfile(
            xlwings_file(installation.script), folders.script_folder() / installation.script
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    save_atomically(addin, target)
    return _done(
        f"Installed, to run {installation.python}. Restart Excel to see the Backhaul tab.", target
    )


def _uninstall() -> Answer:
    """xlwings' AppleScript stays, since other add-ins may use it."""
    target = folders.startup_folder() / ADDIN_NAME
    if not target.exists():
        return _done("The add-in is not installed.")
    target.unlink()
    return _done("Removed the add-in. Its tab goes when Excel restarts.")


def _done(message: str, output: Path | None = None) -> Answer:
    return message, {
        "status": "done",
        "messages": [message],
        **({"output": str(output)} if output else {}),
    }
