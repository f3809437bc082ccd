"""An invented paint plant, in litres. Washing takes longest from a dark colour to a light one."""

from lineplan import FORBIDDEN, Machine, Problem, Product
from lineplan.internal import Language, Text

FAMILIES = (Text("Whites"), Text("Yellows"), Text("Reds"), Text("Blues"), Text("Darks"))

# Name, family, demand, initial stock, and the target stock of those that are made to stock.
COLOURS = (
    (Text("Brilliant white"), 0, 9000, 2500, 3000),
    (Text("Ivory"), 0, 3200, 900, 1000),
    (Text("Magnolia"), 0, 4100, 1500, 1200),
    (Text("Lemon"), 1, 900, 0, None),
    (Text("Sunflower"), 1, 1700, 400, 600),
    (Text("Ochre"), 1, 1400, 0, None),
    (Text("Coral"), 2, 800, 0, None),
    (Text("Signal red"), 2, 2300, 700, 800),
    (Text("Burgundy"), 2, 950, 0, None),
    (Text("Sky blue"), 3, 2600, 600, 800),
    (Text("Ocean blue"), 3, 1300, 0, None),
    (Text("Navy"), 3, 1800, 500, 500),
    (Text("Slate grey"), 4, 2900, 1000, 900),
    (Text("Graphite"), 4, 1350, 0, None),
    (Text("Jet black"), 4, 2400, 800, 900),
)
ORDER_OF_ARRIVAL = (0, 9, 4, 12, 7, 1, 11, 3, 14, 6, 2, 10, 5, 13, 8)

# Name, stage, line, loss, seconds and cost for a litre, and minutes for a wash within a family.
MACHINES = (
    (Text("Disperser"), Text("Mixing"), None, 0.01, 2.0, 0.05, 10),
    (Text("Bead mill A"), Text("Milling"), "A", 0.02, 4.5, 0.08, 15),
    (Text("Bead mill B"), Text("Milling"), "B", 0.03, 6.0, 0.10, 15),
    (Text("Tinting tank"), Text("Tinting"), None, 0.005, 1.8, 0.04, 10),
    (Text("Filler"), Text("Filling"), None, 0.01, 2.4, 0.06, 5),
)
COST_OF_A_MINUTE = 2.5


def paint_plant(language: Language) -> Problem:
    families = [family.render(language) for family in FAMILIES]
    names = [colour[0].render(language) for colour in COLOURS]
    products = [
        Product(
            name,
            policy="MTO" if target is None else "MTS",
            demand=demand,
            initial_stock=stock,
            target_stock=target or 0,
            batch_size=500,
            family=families[family],
        )
        for name, (_, family, demand, stock, target) in zip(names, COLOURS, strict=True)
    ]

    def washes(within: float) -> dict[str, dict[str, float]]:
        return {
            before: {after: within * (1 + (b - a) / 2 if b >= a else 2 + a - b) for b, after in enumerate(families)}
            for a, before in enumerate(families)
        }

    def machine(
        name: Text, stage: Text, line: str | None, loss: float, seconds: float, cost: float, wash: float
    ) -> Machine:
        minutes = washes(wash)
        costs = {
            before: {after: COST_OF_A_MINUTE * time for after, time in row.items()} for before, row in minutes.items()
        }
        if name is MACHINES[-1][0]:  # no wash gets the filler clean enough for white after a dark colour
            minutes[families[-1]][families[0]] = FORBIDDEN
        return Machine(
            name.render(language),
            stage=stage.render(language),
            line=line,
            loss=loss,
            capacity=2700,
            processing_time={
                p: round(seconds * (1 + colour[1] / 20), 2) for p, colour in zip(names, COLOURS, strict=True)
            },
            processing_cost=dict.fromkeys(names, cost),
            setup_time=minutes,
            setup_cost=costs,
        )

    return Problem(
        products,
        [machine(*row) for row in MACHINES],
        split={(name, MACHINES[1][1].render(language), "A"): 0.6 for name in names},
        initial_setup=names[1],
        processing_time_unit="seconds",
        current_sequence=[names[colour] for colour in ORDER_OF_ARRIVAL],
    )
