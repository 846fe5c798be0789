import pytest

from tests.support.networks import network, small


def warnings(model):
    return [warning.cause for warning in network(model).warnings]


def with_headings(*headings, **parameters):
    """The small network by distance, with some headings given a unit."""
    costs = [{**row, "Rate": 1, "CO2": 1, "Max distance": 99} for row in small()["Costs"]]
    distances = [
        {"From": site, "To": end, "Distance": 10} for site, end in ["PH", "PA", "PB", "HA", "HB"]
    ]
    names = {heading.partition(" (")[0]: heading for heading in headings}
    model = {
        table: [{names.get(key, key): value for key, value in row.items()} for row in rows]
        for table, rows in small(Costs=costs, Distances=distances).items()
    }
    return {**model, "Parameters": parameters}


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Distance (mi)", "mi, but the Distance unit is km"),
        ("Distance (m)", "metres"),
        ("Max distance (miles)", "mi, but"),
        ("Rate (per 100 km)", "per 100"),
        ("Rate (ct/km)", "cents"),
        ("CO2 (g/km)", "grams"),
        ("CO2 (tCO2e/km)", "tonnes"),
        ("Returns (%)", "a percentage"),
        ("Fixed cost (k€)", "thousands"),
        ("Fixed cost (M EUR)", "millions"),
        ("Fixed cost (EUR per year)", "per year, but others are per day"),
    ],
)
def test_a_heading_in_another_unit_gets_a_warning(heading, words):
    (cause,) = warnings(with_headings(heading, Period="day"))
    assert heading in cause and words in cause


def test_periods_must_agree_without_a_parameter_too():
    (cause,) = warnings(with_headings("Fixed cost (annual)", "Demand (units/week)"))
    assert "per week, but others are per year" in cause


def test_units_that_agree_get_no_warning():
    headings = ("Distance (miles)", "Rate ($/mi)", "CO2 (kg per t mi)", "Demand (t/year)")
    assert warnings(with_headings(*headings, Period="Year", **{"Distance unit": "mi"})) == []


@pytest.mark.parametrize(("origin", "doubts"), [("P", 1), ("Hub", 0)])
def test_an_id_that_could_mean_a_hub_or_its_town_gets_a_warning(origin, doubts):
    model = small(
        Customers=[{"ID": "H", "Demand": 1, "Returns": 1}],
        Costs=[*small()["Costs"], {"From": origin, "To": "H", "Unit cost": 2}],
    )
    assert ["means the customer" in cause for cause in warnings(model)] == [True] * doubts
