import shutil

import pytest
import xlwings as xw

from tests.support.back_ends import Live, OnFile
from tests.support.office.application import Engine
from tests.support.office.process import running_office
from tests.support.office.remote import Remote, Switchboard
from workbook.examples import VOJVODINA


@pytest.fixture
def example(tmp_path):
    """The Vojvodina example, not yet solved."""
    path = tmp_path / "model.xlsx"
    path.write_bytes(VOJVODINA.workbook())
    return path


@pytest.fixture
def solved_example(tmp_path):
    """A copy of the example that ships with the package."""
    return shutil.copy(VOJVODINA.solved_file, tmp_path / "solved.xlsx")


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home folder, for all that the add-in keeps."""
    folder = tmp_path / "home"
    (folder / "Documents").mkdir(parents=True)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(folder))
    monkeypatch.setenv("APPDATA", str(folder / "Roaming"))
    return folder


@pytest.fixture
def told(monkeypatch):
    """The messages that a button shows in a dialog."""
    messages = []
    monkeypatch.setattr("addin.desktop.tell", messages.append)
    return messages


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    with running_office(tmp_path_factory.mktemp("office")) as services:
        yield services


@pytest.fixture
def excel(office, home, monkeypatch, caplog):
    """An xlwings App, whose workbooks are live LibreOffice documents."""
    engine = xw.Engine(impl=Engine(office))
    monkeypatch.setattr(xw.engines, "active", engine)
    monkeypatch.setitem(xw.engines.engines_by_name, "excel", engine)
    monkeypatch.setattr(Remote, "board", Switchboard())
    app = xw.apps.active
    yield app
    Remote.board = Switchboard()
    app.quit()
    assert [record.message for record in caplog.get_records("call") if "addin" in record.name] == []


@pytest.fixture(params=["file", "live"])
def back_end(request, tmp_path):
    if request.param == "file":
        return OnFile(tmp_path)
    return Live(tmp_path, request.getfixturevalue("excel"))
