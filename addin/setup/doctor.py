"""Checks each link of the chain from a button to a plan, and says how to mend a broken one.

It is needed most when libraries fail to load, so each check loads its own.
"""

import json
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from addin.computer import folders, spares
from addin.computer.failures import kind_of, trace
from addin.setup.findings import UnwellError, expect_example_cost, reinstall
from addin.setup.vba import INSTALLATION_MODULE, Installation, modules, xlwings_file

_PACKAGES = (
    "backhaul", "xlwings", "pulp", "highspy", "numpy", "pandas", "openpyxl", "pyofficeeditor",
    "pyopenvba",
)  # fmt: skip
_PYTHON_SECONDS = 300
_SPARE = "Spare Python"


@dataclass(frozen=True)
class Result:
    name: str
    found: str
    remedy: str | None = None
    """None if the check passed."""
    details: str = ""

    def line(self) -> str:
        if self.remedy is None:
            return f"ok      {self.name}: {self.found}"
        return f"FAILED  {self.name}: {self.found} {self.remedy}"


@dataclass(frozen=True)
class Examination:
    results: list[Result]
    why_no_trial: str | None

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if result.remedy is not None]

    @property
    def verdict(self) -> str:
        count = len(self.failures)
        return f"{count} check{'s' * (count > 1)} failed." if count else "All checks passed."

    def lines(self) -> list[str]:
        skipped = [f"skipped Excel: {self.why_no_trial}"] if self.why_no_trial else []
        return [*(result.line() for result in self.results), *skipped]


def examine(by_click: bool = False) -> Examination:
    results = [
        _checked("Versions", _versions, reinstall()),
        _checked("Solver", _solver, reinstall()),
    ]
    if folders.system() == "other":
        results.append(_checked("Interpreter", lambda: _interpreter(sys.executable), reinstall()))
    else:
        install = reinstall("run: backhaul addin install")
        results += [
            _checked("Add-in", _addin, install),
            _checked("Interpreter", _recorded_interpreter, install),
            _checked("Script", _script, install)
            if folders.system() == "mac"
            else _checked("DLL", _dlls, reinstall()),
        ]
    results.append(_checked(_SPARE, _spare, "Until that is mended, each click starts afresh."))
    if why_not := _why_no_trial(results, by_click):
        return Examination(results, why_not)
    from addin.setup import trial

    results.append(_checked("Solve in Excel", trial.solve_macro, trial.MACRO_REMEDY))
    results.append(_checked("Worksheet function", trial.worksheet_function, trial.FUNCTION_REMEDY))
    return Examination(results, None)


def _checked(name: str, check: Callable[[], str], remedy: str) -> Result:
    """`check` returns what it found, or raises."""
    try:
        return Result(name, check())
    except UnwellError as error:
        cause = trace(error.__cause__) if error.__cause__ else ""
        return Result(name, str(error), error.remedy or remedy, error.details or cause)
    except Exception as error:  # its message may come from Excel, and name the user's workbooks
        return Result(name, f"it stopped on {kind_of(error)}.", remedy, trace(error))


def _why_no_trial(results: list[Result], by_click: bool) -> str | None:
    if not excel_is_present():
        return "it was not found on this computer. The commands work on files."
    if any(result.remedy and result.name not in ("DLL", _SPARE) for result in results):
        return "the failures above come first."
    if by_click and folders.system() == "mac":
        return "a trial would disturb your open work. Quit Excel, and run: backhaul addin doctor"
    from filelock import FileLock, Timeout

    try:  # not kept, since the trial's own click needs it
        with FileLock(folders.run_lock_file(), timeout=0):
            return None
    except Timeout:
        return "a run is under way. Try again when it has ended."


def excel_is_present() -> bool:
    if sys.platform == "win32":
        import winreg

        try:
            winreg.OpenKey(winreg.HKEY_CLASSES_ROOT, "Excel.Application").Close()
        except OSError:
            return False
        return True
    return Path("/Applications/Microsoft Excel.app").exists()


def _versions() -> str:
    found, absent = [f"Python {sys.version.split()[0]}"], []
    for package in (*_PACKAGES, *(["pywin32"] if sys.platform == "win32" else [])):
        try:
            found.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            absent.append(package)
    if absent:
        raise UnwellError(f"{', '.join(found)}, but no {' and no '.join(absent)}.")
    return ", ".join(found)


def _output(python: str, *arguments: str) -> str:
    """Started as a button starts it: without PYTHONPATH, the current folder or a window."""
    run = subprocess.run(
        [python, "-E", "-P", "-X", "faulthandler", *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=_PYTHON_SECONDS,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if run.returncode:
        raise UnwellError(f"{python} ended with code {run.returncode}.", details=run.stderr)
    return run.stdout


def _solver() -> str:
    answer = json.loads(_output(sys.executable, "-m", "addin.setup.probe").splitlines()[-1])
    if "error" in answer:
        raise UnwellError(f"{answer['error'].rstrip('.')}.", details=answer["trace"])
    return expect_example_cost(answer["cost"])


def _installed(path: Path) -> tuple[Installation, dict[str, str]]:
    from pyopenvba import ExcelFile

    if not path.exists():
        raise UnwellError(f"there is no {path}.")
    expect_excel_to_see(path)
    with ExcelFile(path) as addin:
        sources = addin.vba_modules()
    return Installation.recorded_in(sources[INSTALLATION_MODULE]), sources


def expect_excel_to_see(addin: Path) -> None:
    if folders.as_excel_sees(addin) != addin:
        raise UnwellError(
            "Windows keeps what this Python, from the Microsoft Store, writes to "
            f"{addin.parent} in a private folder, where Excel never looks.",
            "Use Backhaul-Setup.exe, or install Backhaul in a Python from python.org.",
        )


def _addin() -> str:
    current = Installation.current()
    for path in folders.addin_files():
        recorded, sources = _installed(path)
        # As paths, since Windows spells a Python's name as it was typed.
        is_this_python = Path(recorded.python) == Path(current.python)
        if not is_this_python or replace(recorded, python=current.python) != current:
            raise UnwellError(
                f"it was built for Backhaul {recorded.backhaul} and xlwings {recorded.xlwings} in "
                f"{recorded.python}, not for this installation."
            )
        if not all(
            sources.get(name, "").endswith(text) for name, text in modules(recorded).items()
        ):
            raise UnwellError("its macros are not those of this Backhaul.")
    return " and ".join(map(str, folders.addin_files()))


def _recorded_interpreter() -> str:
    return _interpreter(_installed(folders.addin_files()[0])[0].python)


def _interpreter(python: str) -> str:
    if not Path(python).exists():
        raise UnwellError(f"{python} is gone.")
    _output(python, "-c", "import addin.button")
    return python


def _script() -> str:
    name = Installation.current().script
    path = folders.script_folder() / name
    if not path.exists() or path.read_bytes() != xlwings_file(name).read_bytes():
        raise UnwellError(f"{path} is missing or changed.")
    return str(path)


def _dlls() -> str:
    current = Installation.current()
    for bits in (32, 64):
        if not (path := Path(current.dll_folder) / f"xlwings{bits}-{current.xlwings}.dll").exists():
            raise UnwellError(f"there is no {path}, which worksheet functions need.")
    return current.dll_folder


def _spare() -> str:
    try:
        if not spares.is_wanted():
            return f"switched off by {spares.SETTING} in {folders.settings_file()}"
    except folders.SettingsError as error:
        raise UnwellError(str(error), error.remedy) from error
    if not spares.is_private():
        raise UnwellError(f"{folders.spare_folder()} is not yours alone.", "Delete that folder.")
    if ready := [str(process) for _, process in spares.ready().values()]:
        return f"process {' and '.join(ready)} has reported ready for the next click"
    return f"none is waiting. One waits for {spares.IDLE_SECONDS // 60} minutes after each run."
