"""Continuous knapsacks, one for each row of a table."""

import numpy as np

from solver_core.model.lanes import Floats


def weighted_sum(values: Floats, weights: Floats) -> Floats:
    """Along the last axis. Unlike `@`, it starts no BLAS threads to compete with ours."""
    return np.einsum("...j,...j->...", values, weights)


def marginal_profits(profit: Floats, weight: Floats, *amounts: Floats) -> list[Floats]:
    """Take each row's most profitable items first: the profit of the one that reaches an amount.

    Minus infinity where the row's items do not add up to the amount.
    """
    order = np.argsort(-profit, axis=1)
    filled = np.cumsum(
        np.take_along_axis(np.broadcast_to(weight, profit.shape), order, axis=1), axis=1
    )
    rows, last = np.arange(len(profit)), profit.shape[1] - 1
    found = []
    for amount in amounts:
        taken = (filled < amount[:, None] * (1 - 1e-9)).sum(axis=1)
        found.append(
            np.where(taken <= last, profit[rows, order[rows, np.minimum(taken, last)]], -np.inf)
        )
    return found


def marginal_costs(cost: Floats, share: Floats, amount: float = 1) -> Floats:
    """For each column: the cost at which its cheapest rows' shares add up to the amount."""
    if not len(cost):
        return np.full(cost.shape[1], np.inf)
    return -marginal_profits(-cost.T, share.T, np.full(cost.shape[1], float(amount)))[0]


def door_prices(profit: Floats, weight: Floats, most: Floats) -> Floats:
    """The least price, from 0 up, at which each row sells no more than `most`."""
    price = np.zeros(len(profit))
    crowded = np.flatnonzero(weighted_sum((profit > 0).astype(float), weight) > most)
    if len(crowded):
        weights = np.broadcast_to(weight, profit.shape)[crowded]
        price[crowded] = marginal_profits(profit[crowded], weights, most[crowded])[0]
    return np.maximum(price, 0)


def best_earnings(
    profit: Floats,
    weight: Floats,
    least_own: Floats,
    most_own: Floats,
    most: Floats,
    inflow_price: Floats,
) -> Floats:
    """The most that each open site could earn by selling along its lanes at the given profits.

    It must originate between `least_own` and `most_own` for nothing, may buy more at its inflow
    price, and sells no more than `most`. This is the dual of that problem, at its best price, so
    rounding can only make the figure too high, which keeps a cut valid.
    """
    at_most, at_own, at_least = marginal_profits(profit, weight, most, most_own, least_own)
    at_own, at_least = (
        np.where(most_own > 0, at_own, np.inf),
        np.where(least_own > 0, at_least, np.inf),
    )
    price = np.maximum(
        at_most, np.minimum(inflow_price, np.maximum(at_own, np.minimum(at_least, 0)))
    )
    price = np.where(np.isfinite(price), price, np.minimum(inflow_price, 0))
    own_value = np.minimum(price, inflow_price)
    return (
        weighted_sum(np.maximum(profit - price[:, None], 0), weight)
        + (price - own_value) * most
        + own_value * np.where(own_value > 0, most_own, least_own)
    )
