"""What a manager reads, checked against the case's own figures."""

import re

import openpyxl
import pytest

from addin.cli import main
from tests.support.books import define, named_value, parts, save, stored_values, texts, workbook_of
from tests.support.networks import edited, small, vojvodina
from tests.support.rendering import convert, printed_pages
from tests.support.validity import assert_valid
from workbook.examples import VOJVODINA


@pytest.fixture(scope="module")
def book():
    return stored_values(VOJVODINA.solved_file)


def table(sheet, header=4):
    headings, *rows = sheet.iter_rows(min_row=header, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def solve_in_place(path):
    return main(["solve", str(path), "-o", str(path)])


def test_summary_has_the_answer(book):
    summary = book["Summary"]
    assert book.active is summary
    assert named_value(book, "TotalCost") == pytest.approx(2087.1661, abs=1e-4)
    assert named_value(book, "SolveStatus") == "optimal"
    assert "Stara Pazova, at a total cost of 2,087.17 EUR per day" in summary["A2"].value
    assert sum(row[0].value for row in summary["B15:B21"]) == pytest.approx(summary["B22"].value)
    assert summary["B15"].value == 500 + 5 * 100
    assert (len(summary._charts), len(summary._images)) == (1, 1)


def test_sites_flows_and_service_each_add_up_to_the_total(book):
    total = pytest.approx(2087.1661, abs=1e-4)
    assert table(book["Sites"])[-1]["Net cost (EUR)"] == total
    assert 1000 + sum(row["Cost (EUR)"] for row in table(book["Flows"])) == total
    assert sum(row["Cost to serve (EUR)"] for row in table(book["Service"])[:-1]) == total
    assert book["Flows"].auto_filter.ref == f"A4:K{book['Flows'].max_row}"


def test_allocation_gives_each_customer_its_demand_and_returns(book):
    rows = list(book["Allocation"].iter_rows(min_row=6, values_only=True))
    customers = vojvodina()["Customers"]
    for matrix, need in ((rows[:30], "Demand"), (rows[32:62], "Returns")):
        wanted = [(c["ID"], c[need]) for c in customers]
        assert [row[:2] for row in matrix] == [
            *wanted,
            ("Total", sum(units for _, units in wanted)),
        ]
        assert all(sum(filter(None, row[2:])) == row[1] and 0 not in row for row in matrix)


def test_sweep_marks_the_best_and_the_infeasible(book):
    sheet = book["Sweep"]
    assert texts(sheet).count("Infeasible") == texts(sheet).count("infeasible") == 11
    best = sheet["B9"]
    assert (sheet["A9"].value, sheet["B5"].value, round(best.value, 2)) == (
        "4 HPF",
        "1 OEM",
        2073.68,
    )
    assert best.font.b and not sheet["B10"].font.b
    assert len(sheet._charts[0].series) == 3


def test_every_sheet_prints_without_hashes_or_raw_floats(solved_example):
    pages = printed_pages(solved_example)
    summary = next(page for page in pages if page.startswith("Network plan"))
    assert "2,087.17" in summary and "Where the money goes" in summary
    assert not re.search(r"###|\d\.\d{6}|#(NAME|REF|VALUE)|Err:", "".join(pages))


def test_a_model_without_coordinates_has_no_map(tmp_path):
    path = save(small(), tmp_path / "m.xlsx")
    solve_in_place(path)
    assert not any("media" in name for name in parts(path))
    assert len(stored_values(path)["Summary"]._charts) == 1


def test_a_users_formula_follows_the_results_from_solve_to_solve(tmp_path):
    path = save(small(), tmp_path / "m.xlsx")
    solve_in_place(path)
    book = openpyxl.load_workbook(path)
    book.create_sheet("Mine").append(["=TotalCost*2", "=Summary!B15", "=Sites!E6"])
    book["Customers"]["B2"] = 15

    solve_in_place(save(book, path))

    assert next(stored_values(convert(path, "xlsx"))["Mine"].values) == (460, 130, 35)


def test_a_users_own_summary_and_total_cost_are_kept(tmp_path):
    book = workbook_of(small())
    book.create_sheet("summary")["A1"] = "mine"
    define(book, "TotalCost", "summary!$A$1")
    path = save(book, tmp_path / "m.xlsx")

    for _ in range(2):
        solve_in_place(path)

    solved = stored_values(path)
    assert [title for title in solved.sheetnames if "ummary" in title] == [
        "summary",
        "Summary (Backhaul)",
    ]
    assert (named_value(solved, "TotalCost"), named_value(solved, "Backhaul_TotalCost")) == (
        "mine",
        220,
    )
    assert_valid(path)


def test_a_renamed_result_sheet_is_the_users_to_keep(tmp_path):
    path = save(small(), tmp_path / "m.xlsx")
    solve_in_place(path)
    book = stored_values(path)
    book["Sites"].title = "Sites in March"
    book["Facilities"]["D2"] = 101

    solve_in_place(save(book, path))

    solved = stored_values(path)
    assert (solved["Sites in March"]["K5"].value, solved["Sites"]["K5"].value) == (100, 101)


def test_a_workbook_saved_by_another_program_is_solved_in_the_same_sheets(solved_example):
    resaved = convert(solved_example, "xlsx")
    titles = stored_values(resaved).sheetnames

    assert solve_in_place(resaved) == 0

    assert stored_values(resaved).sheetnames == titles


def test_two_sites_of_one_name_are_told_apart(tmp_path):
    path = save(edited(small(), "Facilities", 1, Name="Works"), tmp_path / "m.xlsx")
    solve_in_place(path)
    assert [cell.value for cell in stored_values(path)["Allocation"][4][2:]] == [
        "Works (P)",
        "Works (H)",
    ]
