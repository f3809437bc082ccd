"""Compiles the searches ahead of their first use."""

from lineplan.data.problem import Machine, Problem, Product
from lineplan.engines.children import Children
from lineplan.methods.cache import cache_folder, clear_cache
from lineplan.methods.lots.lot_data import LotData
from lineplan.methods.lots.refine import ANNEALER
from lineplan.methods.workers import Worker, WorkerDown
from lineplan.plant.arrays import Plant


def warm_up() -> bool:
    """Whether they work. It takes about half a minute the first time, and a second or two after that."""
    plant = Plant(Problem([Product("A", demand=1)], [Machine("M")]))
    clear_cache(keep=cache_folder())
    children = Children()
    try:
        Worker(children, ANNEALER, LotData(plant), 0, lambda _: None).close()
    except WorkerDown:
        return False
    finally:
        children.close()
    return True
