"""What a line of Scenarios can change, with costs worked out on paper from `small`."""

import pandas as pd
import pytest

from solver_core import InputError, compare_scenarios, hedge
from tests.support.networks import edited, network, small
from tests.support.scenarios import line


def runs(*lines, **inputs):
    return compare_scenarios(network(small(Scenarios=list(lines), **inputs))).runs


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([("Customers", None, "Returns", None, 2)], 250),
        ([("customers", "a", "demand", 15)], 230),
        ([("Customers", "A", "Demand", 15), ("Customers", None, "Demand", None, 2)], 300),
        ([("Facilities", "Hub", "Status", "Closed")], 310),
        ([("Facilities", "H", "Capacity", 25)], 235),  # a column that the table lacks
        ([("Facilities", "P", "Fixed cost", 1.234)], 121.234),
        ([("Types", "Hub", "Open", 0)], 310),  # a table that the workbook lacks
        ([("Costs", "Reverse", "Unit cost", None, 2)], 250),
        ([("Costs", "Hub", "Unit cost", None, 0.5)], 175),
        ([("Parameters", "Uncollected return cost", None, 1)], 200),
    ],
)
def test_a_line_changes_its_cells_and_leaves_the_base(lines, expected):
    found = runs(*(line("x", *cells) for cells in lines))
    assert (found["Base"].total_cost, found["x"].total_cost) == (220, pytest.approx(expected))


def test_a_matrix_can_be_scaled_for_one_id():
    matrix = pd.DataFrame({"A": [0.5], "B": [0.25]}, index=["H"])
    assert (
        runs(line("x", "CostMatrix", "B", times=3), CostMatrix=matrix)["x"].total_cost
        == 190 + 5 + 15
    )


def test_an_infeasible_scenario_is_explained_and_stops_nothing():
    found = runs(line("short", "Facilities", "P", "Max supply", 9), line("Base"), line("fine"))
    assert list(found) == ["Base", "short", "fine"]
    assert "can supply is 9 units, and customers want 30" in found["short"].messages[0]
    assert found["fine"].total_cost == 220


@pytest.mark.parametrize(
    ("cells", "problem"),
    [
        (
            ("Custmers", None, "Demand", 1),
            'Table: "Custmers" is not an input. Did you mean "Customers"?',
        ),
        (("Customers", "Z", "Demand", 1), "Row: No row of Customers goes by"),
        (("Costs", "H", "Unit cost", 1), 'Row: No row of Costs goes by "H". Add a row for it'),
        (("Distances", None, None, 1), "Table: Distances is empty. Fill it in"),
        (("Customers", None, "Demnd", 1), 'Column: "Demnd" is not a column'),
        (("Facilities", None, "ID", "x"), 'Column: "ID" is not a column'),
        (("Customers", None, "Demand"), "Set to: A line needs either"),
        (("Customers", None, "Demand", 1, 2), "Set to: A line needs either"),
        (("Customers", None, "Demand", -1), "Set to: Demand is -1"),
        (("Facilities", None, "Capacity", None, 2), "Multiply by: Capacity holds no figure"),
        (("Parameters", "Gapp", None, 0), 'Row: "Gapp" is not a parameter. Did you mean "Gap"?'),
        (("Costs", None, "Rate", 1), 'Scenario: In the scenario "x": Lanes need distances'),
    ],
)
def test_a_bad_line_is_refused_at_its_cell(cells, problem):
    with pytest.raises(InputError) as raised:
        runs(line("x", *cells))
    assert str(raised.value).startswith(f"Scenarios, row 1, {problem}")


@pytest.mark.parametrize(
    ("chances", "words"),
    [((0.5, 0.4), "add up to 0.9, not to 1"), ((1, None), "has no probability")],
)
def test_a_hedge_needs_probabilities_that_add_up(chances, words):
    lines = [line(name, probability=chance) for name, chance in zip("ab", chances, strict=True)]
    with pytest.raises(InputError, match=words):
        hedge(network(small(Scenarios=lines)))


def sampled(model=None, **parameters):
    return hedge(
        network(
            {**(model or small()), "Parameters": {"Demand spread": 0.3, "Samples": 6, **parameters}}
        )
    )


def test_samples_follow_the_seed_and_are_checked_on_fresh_ones():
    """The cost is 160 + 60 u, for u uniform from 0.7 to 1.3: mean 220, deviation 18 / sqrt(3)."""
    study = sampled()

    assert study.scenarios.equals(sampled().scenarios)
    assert not study.scenarios.equals(sampled(Seed=2).scenarios)
    assert sorted((study.scenarios["cost"] - 202) // 6) == [0, 1, 2, 3, 4, 5]  # one in each slice
    check = study.check
    assert (check.samples, check.unserved) == (40, 0)
    assert check.margin == pytest.approx(2.023 * 18 / 3**0.5 / 40**0.5, rel=0.25)
    assert abs(check.mean_cost - 220) < check.margin


def test_the_check_counts_fresh_samples_that_the_sites_cannot_serve():
    largest = sampled(Samples=2).scenarios["cost"].max()
    model = edited(small(), "Facilities", 0, Max_supply=(largest - 160) / 2 + 1e-6)
    assert 0 < sampled(model, Samples=2).check.unserved < 40


def test_without_scenarios_or_a_spread_there_is_nothing_to_hedge():
    with pytest.raises(InputError, match="nothing to hedge against"):
        hedge(network(small()))


@pytest.mark.parametrize(
    ("cells", "first", "second", "words"),
    [
        (("Facilities", "H", "Status"), "Open", "Closed", "Yard is Open in one scenario"),
        (("Types", "Hub", "Open"), 1, 0, "at least 1 of the type Hub, and one at most 0"),
    ],
)
def test_a_hedge_names_what_its_scenarios_disagree_on(cells, first, second, words):
    lines = [line("a", *cells, first, probability=0.5), line("b", *cells, second, probability=0.5)]
    plan = hedge(network(small(Scenarios=lines))).plan
    assert plan.status == "infeasible" and words in plan.messages[0]
