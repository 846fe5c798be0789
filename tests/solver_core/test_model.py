"""Each feature of the format, with costs worked out on paper from `small`."""

import itertools
import math

import pandas as pd
import pytest

from solver_core import InputError, solve
from tests.support.networks import edited, network, small


def cost(model, **options):
    plan = solve(network(model), **options)
    assert plan.status == "optimal"
    return pytest.approx(plan.total_cost)


def site(row, **cells):
    return edited(small(), "Facilities", row, **cells)


def with_rules(*rules):
    return small(Costs=[*small()["Costs"], *rules])


def test_the_plan_shows_its_parts():
    plan = solve(network(small()))

    assert (plan.total_cost, plan.lower_bound, plan.gap, plan.open) == (220, 220, 0, ("P", "H"))
    assert {part: amount for part, amount in plan.costs.items() if amount} == {
        "fixed": 130, "forward_transport": 60, "reverse_transport": 30,
    }  # fmt: skip
    assert plan.flows[["flow", "from", "to", "quantity"]].to_numpy().tolist() == [
        ["forward", "P", "H", 30], ["forward", "H", "A", 10], ["forward", "H", "B", 20],
        ["reverse", "H", "P", 10], ["reverse", "A", "H", 4], ["reverse", "B", "H", 6],
    ]  # fmt: skip
    # Each of the 40 units bears 130/40 of fixed cost, and 2 (out) or 3 (back) of transport.
    assert plan.service["cost_to_serve"].tolist() == pytest.approx([14 * 3.25 + 32, 26 * 3.25 + 58])


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (site(1, Status="Closed"), 310),
        (site(1, Status="Open", Fixed_cost=500), 690),
        (site(1, Fixed_cost=500), 310),
        (site(1, Capacity=25), 220 + 5 * 3),
        (site(1, Return_capacity=7), 220 + 3 * 3),
        (site(1, Handling_cost=0.5), 220 + 15),
        (site(0, Return_handling_cost=2), 220 + 20),
        (site(0, Recovery_value=7), 220 - 70),
        (site(0, Recovery_value=-1), 220 + 10),
        (site(1, Min_supply=12), 220 - 12),  # a hub's blank maximum equals its minimum
        (site(1, Min_intake=3), 220 - 3),
        (site(1, Max_supply="Unlimited", Max_intake=math.inf), 30 + 30 + 20),
        (site(0, Min_supply=12), 220),  # a plant's blank maximum is unlimited
    ],
)
def test_facility_columns(model, expected):
    assert cost(model) == expected


@pytest.mark.parametrize(
    "cells", [{"Max_supply": 29}, {"Min_supply": 31}, {"Max_intake": 9}, {"Capacity": 0}]
)
def test_a_plant_that_cannot_serve_makes_the_model_infeasible(cells):
    assert solve(network(site(0, **cells))).status == "infeasible"


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ({"Open": 0}, 310),
        ({"Max open": 0}, 310),
        ({"Open": 1, "Max open": 0}, 220),
        ({"Min open": 1}, 220),
    ],
)
def test_counts(kind, expected):
    assert cost(small(Types=[{"Type": "Hub", **kind}])) == expected


def test_counts_given_to_solve_override_the_table():
    assert cost(small(Types=[{"Type": "Hub", "Open": 1}]), counts={"hub": 0}) == 310
    with pytest.raises(InputError, match='Did you mean "Hub"'):
        solve(network(small()), counts={"Hubb": 1})


def test_narrower_rules_override_wider_ones_whatever_their_order():
    rules = [
        {"From": "H", "To": "A", "Unit cost": 0.1},
        {"From": "H", "To": "Customer", "Unit cost": 0.2},
        {"From": "Hub", "To": "B", "Unit cost": 0.3},
    ]
    assert cost(with_rules(*rules)) == 190 + 10 * 0.1 + 20 * 0.2
    assert cost(with_rules(rules[2])) == 190 + 10 * 1 + 20 * 0.3


def test_allowed_no_removes_lanes_and_a_narrower_yes_restores_them():
    ban = {"From": "H", "To": "Customer", "Allowed": "No"}
    assert cost(with_rules(ban)) == 130 + 150 + 30
    assert cost(with_rules(ban, {"From": "H", "To": "B", "Allowed": "Yes"})) == 220 + 10 * 3


def one_lane(rule, **inputs):
    """A degree of longitude on the equator is 111.19508 km."""
    return {
        "Facilities": [{"ID": "P", "Latitude": 0, "Longitude": 0}],
        "Customers": [{"ID": "A", "Latitude": 0, "Longitude": 1, "Demand": 2}],
        "Costs": [{"From": "P", "To": "A", **rule}],
        **inputs,
    }


@pytest.mark.parametrize(
    ("inputs", "distance"),
    [
        ({}, 111.19508 * 1.3),
        ({"Parameters": {"Road factor": 1, "Distance unit": "mi"}}, 111.19508 / 1.609344),
        ({"Distances": [{"From": "A", "To": "P", "km": 7}]}, 7),
        ({"Distances": [{"From": "A", "To": "P", "km": 7}, {"From": "P", "To": "A", "km": 9}]}, 9),
        ({"Distances": pd.DataFrame({"P": [7]}, index=["A"])}, 7),
    ],
)
def test_where_a_distance_comes_from(inputs, distance):
    assert cost(one_lane({"Rate": 3, "Unit cost": 5}, **inputs)) == 2 * (3 * distance + 5)


def test_max_distance_removes_longer_lanes_only():
    table = {"Distances": [{"From": "P", "To": "A", "km": 7}]}
    assert cost(one_lane({"Rate": 1, "Max distance": 7}, **table)) == 14
    assert (
        solve(network(one_lane({"Rate": 1, "Max distance": 6.9}, **table))).status == "infeasible"
    )


def test_co2_is_counted_and_priced():
    model = one_lane({"Rate": 1, "CO2": 0.5}, Distances=[{"From": "P", "To": "A", "km": 10}])
    plan = solve(network({**model, "Parameters": {"CO2 price": 3}}))
    assert (plan.co2, plan.costs["co2"], plan.total_cost) == (10, 30, 50)
    assert solve(network(small())).co2 is None


@pytest.mark.parametrize("turned", [False, True])
def test_a_matrix_cell_overrides_the_rules_and_a_blank_falls_back(turned):
    out = pd.DataFrame({"A": [0.5], "B": [None]}, index=["H"])
    back = pd.DataFrame({"H": [None, 1.5]}, index=["A", "B"])
    matrices = {
        "CostMatrix": out.T if turned else out,
        "ReturnCostMatrix": back.T if turned else back,
    }
    assert cost(small(**matrices)) == 220 - 10 * 0.5 - 6 * 0.5


def test_a_shared_id_is_the_customer_at_the_customers_end():
    model = {
        "Facilities": [{"ID": "X", "Fixed cost": 1}, {"ID": "Y", "Fixed cost": 100}],
        "Customers": [
            {"ID": "X", "Demand": 1, "Returns": 1},
            {"ID": "Y", "Demand": 2, "Returns": 3},
        ],
        "Costs": [
            {"From": "Facility", "To": "Customer", "Rate": 1},
            {"From": "X", "To": "Y", "Unit cost": 2},
            {"Flow": "Reverse", "From": "Customer", "To": "X", "Rate": 2},
        ],
        "Distances": [{"From": "X", "To": "Y", "Distance": 5}],
    }
    assert cost(model) == 1 + 2 * (5 + 2) + 3 * 10


def test_single_sourcing_forbids_a_split():
    model = site(1, Capacity=25)
    assert cost({**model, "Parameters": {"Single sourcing": "Yes"}}) == 220 + 10 * 3


def test_shortage_costs_leave_dear_units_unserved():
    plan = solve(
        network(
            {
                **site(0, Max_supply=25),
                "Parameters": {"Unmet demand cost": 50, "Uncollected return cost": 1},
            }
        )
    )
    assert plan.total_cost == 130 + 25 * 2 + 5 * 50 + 10 * 1
    assert (plan.service["unmet"].sum(), plan.service["uncollected"].sum()) == (5, 10)


def test_four_echelons_and_a_recycler():
    chain = ["Factory", "DC", "Depot", "Customer"]
    model = {
        "Facilities": [
            {"ID": label[:2], "Type": label, "Fixed cost": 1} for label in (*chain[:3], "Recycler")
        ],
        "Customers": [{"ID": "A", "Demand": 10, "Returns": 5}],
        "Costs": [
            *({"From": a, "To": b, "Unit cost": 1} for a, b in itertools.pairwise(chain)),
            {"Flow": "Reverse", "From": "Customer", "To": "Depot", "Unit cost": 1},
            {"Flow": "Reverse", "From": "Depot", "To": "Recycler", "Unit cost": 1},
        ],
    }
    model["Facilities"][1]["ID"] = "Central"
    assert cost(model) == 4 + 30 + 10


def test_a_single_type_is_a_plant_whatever_its_label():
    model = one_lane({"Unit cost": 4})
    assert cost(edited(model, "Facilities", 0, Type="Warehouse")) == 8


def test_a_free_site_that_nothing_uses_stays_closed():
    model = small()
    model["Facilities"].append(
        {"ID": "Z", "Type": "Hub", "Handling cost": 9, "Return handling cost": 9}
    )
    assert solve(network(model)).open == ("P", "H")


def test_ids_that_pulp_would_confuse_stay_apart():
    model = edited(edited(small(), "Customers", 0, ID="Novi Sad"), "Customers", 1, ID="Novi-Sad")
    assert cost(model) == 220


def test_quantities_of_very_different_sizes_cannot_leak_through_a_shut_site():
    """One unit in a billion needs Q, which a solver may leave a billionth open."""
    model = {
        "Facilities": [
            {"ID": "P", "Type": "Plant", "Max supply": 1e9},
            {"ID": "Q", "Type": "Plant", "Fixed cost": 500},
            {"ID": "H", "Type": "Hub"},
        ],
        "Customers": [{"ID": "A", "Demand": 1e9}, {"ID": "B", "Demand": 10}],
        "Costs": [
            {"From": "Plant", "To": "Hub", "Unit cost": 0},
            {"From": "Hub", "To": "Customer", "Unit cost": 0},
        ],
    }
    assert cost(model) == 500
