"""The baseline: the model as a textbook states it, in PuLP, with no Backhaul code.

    python -m tests.benchmarks.textbook BOOK big-m|strong HiGHS|CBC SECONDS

It reads a sheet for each input and prints JSON. It writes no results, which is in its favour.
"big-m" ties a site's total flow to its opening; "strong" ties each customer lane too.
"""

import json
import sys
import warnings

import numpy as np
import pandas as pd
import pulp

FLOWS = {
    "Forward": ("Demand", "Min supply", "Max supply", "Capacity"),
    "Reverse": ("Returns", "Min intake", "Max intake", "Return capacity"),
}


def kilometres(starts, ends):
    north, east = (np.radians(starts[[key]].to_numpy(float)) for key in ("Latitude", "Longitude"))
    to_north, to_east = (np.radians(ends[key].to_numpy(float)) for key in ("Latitude", "Longitude"))
    half = (
        np.sin((to_north - north) / 2) ** 2
        + np.cos(north) * np.cos(to_north) * np.sin((to_east - east) / 2) ** 2
    )
    return 1.3 * 2 * 6371.0088 * np.arcsin(np.sqrt(half))


def unit_costs(tables, flow):
    """Site to customer and site to site, towards the customers; NaN where there is no lane."""
    sites, customers = tables["Facilities"], tables["Customers"]
    if "CostMatrix" in tables:
        return tables["CostMatrix"].iloc[:, 1:].to_numpy(float), np.full((len(sites),) * 2, np.nan)
    rules = tables["Costs"][tables["Costs"]["Flow"] == flow]
    inner, outer = ("From", "To") if flow == "Forward" else ("To", "From")
    rates = dict(zip(zip(rules[inner], rules[outer], strict=True), rules["Rate"], strict=True))
    kinds = sites["Type"].tolist()
    return (
        np.array([[rates.get((a, "Customer"), np.nan)] for a in kinds])
        * kilometres(sites, customers),
        np.array([[rates.get((a, b), np.nan) for b in kinds] for a in kinds])
        * kilometres(sites, sites),
    )


def add_flow(problem, tables, flow, opened, strong, name):
    """Returns the flow's cost."""
    need, least, most, capacity = FLOWS[flow]
    needs = tables["Customers"].get(need, pd.Series([0])).tolist()
    if not any(needs):
        return 0
    door, inner = unit_costs(tables, flow)
    x = {
        (i, c): problem.add_variable(f"x{name}_{i}_{c}", 0)
        for i, c in np.argwhere(~np.isnan(door)).tolist()
    }
    z = {
        (i, j): problem.add_variable(f"z{name}_{i}_{j}", 0)
        for i, j in np.argwhere(~np.isnan(inner)).tolist()
    }
    sites, customers = range(len(opened)), range(len(needs))
    for c in customers:
        problem += pulp.lpSum(x[i, c] for i in sites if (i, c) in x) == needs[c]
    for i, row in enumerate(tables["Facilities"].to_dict("records")):
        site = {key: value for key, value in row.items() if value == value and value is not None}
        out = pulp.lpSum(
            [*(x[i, c] for c in customers if (i, c) in x), *(z[i, j] for j in sites if (i, j) in z)]
        )
        problem += out <= min(site.get(capacity, np.inf), sum(needs)) * opened[i]
        if z:
            net = out - pulp.lpSum(z[h, i] for h in sites if (h, i) in z)
            problem += net >= site.get(least, 0) * opened[i]
            problem += net <= site.get(most, 0 if site["Type"] == "HPF" else sum(needs)) * opened[i]
    for i, c in x if strong else ():
        problem += x[i, c] <= needs[c] * opened[i]
    return pulp.lpSum(
        [*(float(door[k]) * v for k, v in x.items()), *(float(inner[k]) * v for k, v in z.items())]
    )


def solve(tables, form, solver, seconds, counts=None, scenarios=None):
    """`scenarios` holds (probability, tables): the extensive form of a hedge."""
    sites = tables["Facilities"]
    problem = pulp.LpProblem("textbook", pulp.LpMinimize)
    opened = [problem.add_variable(f"y{i}", 0, 1, "Integer") for i in range(len(sites))]
    costs = [float(fixed) * y for fixed, y in zip(sites["Fixed cost"], opened, strict=True)]
    for number, (probability, future) in enumerate(scenarios or [(1, tables)]):
        for flow in FLOWS:
            costs.append(
                probability
                * add_flow(problem, future, flow, opened, form == "strong", f"{flow}{number}")
            )
    for kind, count in (counts or {}).items():
        problem += (
            pulp.lpSum(y for y, own in zip(opened, sites["Type"], strict=True) if own == kind)
            == count
        )
    problem.setObjective(pulp.lpSum(costs))
    with warnings.catch_warnings(action="ignore"):
        engine = pulp.HiGHS if solver == "HiGHS" else pulp.PULP_CBC_CMD
        problem.solve(engine(msg=False, timeLimit=seconds, gapRel=1e-4))
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return {"status": "no_solution", "total_cost": None, "gap": None}
    return {
        "status": "optimal" if problem.sol_status == pulp.LpSolutionOptimal else "feasible",
        "total_cost": pulp.value(problem.objective),
        "gap": problem.solverModel.getInfo().mip_gap if solver == "HiGHS" else None,
    }


def scenarios_in(tables):
    """Only what the benchmark writes: lines that multiply a column of Customers."""
    for _, lines in tables["Scenarios"].groupby("Scenario", sort=False):
        customers = tables["Customers"].set_index("ID").astype({"Demand": float, "Returns": float})
        for line in lines.to_dict("records"):
            rows = line["Row"] if isinstance(line["Row"], str) else slice(None)
            customers.loc[rows, line["Column"]] *= line["Multiply by"]
        yield float(lines["Probability"].max()), {**tables, "Customers": customers.reset_index()}


if __name__ == "__main__":
    book, form, solver, seconds = sys.argv[1:]
    tables = pd.read_excel(book, sheet_name=None)
    futures = list(scenarios_in(tables)) if "Scenarios" in tables else None
    print(json.dumps(solve(tables, form, solver, float(seconds), scenarios=futures)))
