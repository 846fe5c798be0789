"""Public instances with known optima, written as workbooks and solved by the command."""

import pytest

from tests.support import public_instances as public
from tests.support.books import named_value, run_json, save, stored_values


@pytest.mark.parametrize(
    ("folder", "instance"),
    [
        *(("orlib_cap", name) for name in ("cap41", "cap63", "cap104", "cap124", "cap131")),
        *(("holmberg", name) for name in ("p1", "p13", "p41")),
        ("orlib_pmed", "pmed1"),
    ],
)
def test_the_published_optimum(folder, instance, tmp_path, capsys):
    book = save(getattr(public, folder)(instance), tmp_path / "model.xlsx")

    code, answer = run_json(capsys, "solve", book, "-o", book)

    assert (code, answer["status"]) == (0, "optimal")
    assert answer["total_cost"] == pytest.approx(
        public.published_optimum(folder, instance), abs=0.001
    )
    assert named_value(stored_values(book), "TotalCost") == answer["total_cost"]
