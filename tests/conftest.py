import shutil

import pytest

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
