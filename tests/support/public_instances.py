"""Public benchmark files as models. ../shared/benchmarks/README.md gives their layouts."""

import csv

import networkx as nx
import numpy as np
import pandas as pd

from tests.support.needs import shared
from tests.support.networks import location_model


def published_optimum(folder, instance, **columns):
    with shared(f"benchmarks/{folder}/optima.csv").open() as file:
        wanted = {"instance": instance, **columns}.items()
        return next(float(row["optimum"]) for row in csv.DictReader(file) if wanted <= row.items())


def _tokens(folder, instance):
    return shared(f"benchmarks/{folder}/{instance}.txt").read_text().split()


def orlib_cap(instance, capacity=None):
    numbers = np.array(
        [capacity if t == "capacity" else t for t in _tokens("orlib_cap", instance)], float
    )
    count = int(numbers[0])
    sites = numbers[2 : 2 + 2 * count].reshape(count, 2)
    customers = numbers[2 + 2 * count :].reshape(-1, count + 1)
    return location_model(*sites.T, customers[:, 0], customers[:, 1:].T)


def holmberg(instance):
    numbers = np.array(_tokens("holmberg", instance), float)
    count, customers = numbers[:2].astype(int)
    sites, demands, costs = np.split(numbers[2:], [2 * count, 2 * count + customers])
    costs = costs[: count * customers].reshape(count, customers)
    return location_model(*sites.reshape(count, 2).T, demands, costs, **{"Single sourcing": "Yes"})


def orlib_pmed(instance):
    """Every node is both a site and a customer, under one numeric ID."""
    count, _, medians, *edges = map(int, _tokens("orlib_pmed", instance))
    roads = nx.Graph()
    roads.add_weighted_edges_from(np.reshape(edges, (-1, 3)).tolist())
    nodes = list(range(1, count + 1))
    return {
        "Facilities": [{"ID": node, "Type": "Median"} for node in nodes],
        "Types": [{"Type": "Median", "Open": medians}],
        "Customers": [{"ID": node, "Demand": 1} for node in nodes],
        "Costs": [{"From": "Median", "To": "Customer", "Rate": 1}],
        "Distances": pd.DataFrame(
            nx.floyd_warshall_numpy(roads, nodes), index=nodes, columns=nodes
        ),
        "Parameters": {"Gap": 0},
    }


def klose_goertz(instance):
    text = shared(f"benchmarks/klose_goertz/{instance}.cfl").read_text()

    def section(name):
        return [
            line.split()
            for line in text.partition(f"[{name}]")[2].partition("[")[0].strip().splitlines()[1:]
        ]

    sites = np.array([row[:2] for row in section("DEPOTS")], float)
    demands = np.array([row[0] for row in section("CUSTOMERS")], float)
    return location_model(*sites.T, demands, np.array(section("MATRIX"), float))
