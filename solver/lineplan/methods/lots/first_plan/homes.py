"""Gives each product one work centre, so that their loads are even."""

import numpy as np

from lineplan.data.numeric import Floats, Ints, batches_for
from lineplan.methods.lots.lot_data import CentreData, LotData

STEEPNESS = 4
"""Loads count to this power, so that the fullest work centre matters most but a faster one is still preferred."""
SWEEPS = 4


def homes(data: LotData, quantity: Floats) -> Ints:
    """By product. The largest choose first, and then each chooses again in view of all the others."""
    shares = np.array([_shares(centre, quantity) for centre in data.centres])
    costs = np.array([centre.batch_cost / centre.output for centre in data.centres])
    home, load = shares.argmin(axis=0), np.zeros(len(data.centres))
    least = shares.min(axis=0)
    products = [product for product in np.argsort(-least, kind="stable") if np.isfinite(least[product])]
    for sweep in range(SWEEPS):
        for product in products:
            if sweep:
                load[home[product]] -= shares[home[product], product]
            strain = (load + shares[:, product]) ** STEEPNESS - load**STEEPNESS
            home[product] = np.lexsort((costs[:, product], strain))[0]
            load[home[product]] += shares[home[product], product]
    return home


def _shares(centre: CentreData, quantity: Floats) -> Floats:
    """How much of the work centre's scarcest time each product would take. Infinite where it cannot run."""
    batches, shares = batches_for(quantity, centre.output), np.zeros(len(quantity))
    for budget in centre.budgets:
        shares = np.maximum(shares, batches * budget.batch_time / max(budget.capacity.sum(), 1e-9))
    return np.where(centre.can_run, shares, np.inf)
