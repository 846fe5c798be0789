"""Public instances with known optima, written as workbooks and solved by the command."""

import pytest

from solver_core import solve
from tests.support import public_instances as public
from tests.support.books import named_value, run_json, save, stored_values
from tests.support.needs import shared
from tests.support.networks import network


@pytest.mark.parametrize(
    ("folder", "instance"),
    [
        *(("orlib_cap", name) for name in ("cap41", "cap63", "cap104", "cap124", "cap131")),
        *(("holmberg", name) for name in ("p1", "p13", "p41")),
        *(("orlib_pmed", name) for name in ("pmed1", "pmed2", "pmed6")),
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


@pytest.mark.parametrize(("instance", "capacity"), [("capa", 8000), ("capb", 5000)])
def test_the_large_instances(instance, capacity):
    plan = solve(network(public.orlib_cap(instance, capacity)))
    expected = public.published_optimum("orlib_cap", instance, capacity_override=str(capacity))
    assert (plan.status, plan.total_cost) == ("optimal", pytest.approx(expected, abs=0.01))


@pytest.mark.parametrize(
    ("name", "optimum"), [("de-5x30x200", 269_372.89), ("fr-5x30x200", 240_901.11)]
)
def test_closed_loop_workbooks_whose_optima_two_other_solvers_proved(name, optimum, capsys):
    answer = run_json(capsys, "solve", shared(f"benchmarks/{name}.xlsx"))[1]
    assert (answer["status"], answer["total_cost"]) == ("optimal", pytest.approx(optimum, rel=1e-4))
    assert answer["lower_bound"] <= optimum + 0.01
