"""An order book for three lines of the invented paint works, in litres: two weeks on the clock, around Easter."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from lineplan import Downtime, Order, PlannedRun, Problem, Product, Shift, WorkCentre
from lineplan.internal import Language, Text
from lineplan_excel.examples.works import BULK, COLOUR, ENAMELS, FAMILIES, LINES, PAINTS, SMALL, Paint, machine_of

START = datetime(2027, 3, 22, 6)
GOOD_FRIDAY = date(2027, 3, 26)
LORRY = time(16)
MONDAY_TO_FRIDAY = range(5)

# By the day on which they are due, counted from the start: the paint, by its place in the works, and the litres.
ORDERS = {
    0: ((0, 6000), (4, 1800), (3, 600)),
    1: ((9, 4500), (2, 7500), (7, 2200), (0, 5000), (6, 900), (5, 1400)),
    2: ((12, 6500), (14, 3600), (1, 13500), (10, 700), (11, 3400), (9, 3100), (0, 4200)),
    3: ((7, 5800), (0, 20000), (13, 950), (4, 2400), (2, 4800), (8, 450), (14, 1700), (5, 1200)),
    7: ((1, 8000), (9, 6600), (3, 850), (12, 5200), (11, 2300), (0, 7000), (7, 1500)),
    8: ((2, 13500), (5, 3700), (6, 500), (14, 3100), (0, 3800), (10, 1200), (4, 1300)),
    9: ((12, 7200), (7, 5300), (8, 1100), (1, 4400), (9, 2100), (13, 600), (11, 1400)),
    10: ((0, 12500), (4, 2900), (3, 400), (14, 2000), (2, 6000), (9, 1800), (10, 800), (5, 1600)),
    11: ((1, 6800), (11, 2600), (6, 1000), (12, 4000), (7, 1900), (13, 1300), (2, 3500)),
}
# The orders that wait for a pigment or for labels, by their place in the book, and the day on which these come.
RELEASES = {11: 2, 16: 3, 25: 7, 35: 8, 47: 9}
# The initial stock and the target of the paints that are made to stock.
STOCKS = {0: (6000, 12000), 2: (3000, 6000), 9: (1500, 3000), 14: (1000, 2500)}

WATER_PAINTS = [each for each in PAINTS if each.family < ENAMELS]
WATER_LINES = {
    home: replace(LINES[home], families=tuple(family for family in LINES[home].families if family < ENAMELS))
    for home in (BULK, COLOUR, SMALL)
}


def paint_orders(language: Language) -> Problem:
    names = {home: line.name.render(language) for home, line in WATER_LINES.items()}
    book = _order_book(language)
    for_stock = [(WATER_PAINTS[number], None) for number in STOCKS]
    in_turn = sorted(book, key=lambda row: (row[1].due, row[0].family))
    by_due_date = [*((paint, order.name) for paint, order in in_turn), *for_stock]
    return Problem(
        [_product(number, language) for number in range(len(WATER_PAINTS))],
        [machine_of(line, unit, language) for line in WATER_LINES.values() for unit in line.machines],
        orders=[order for _, order in book],
        work_centres=[
            WorkCentre(name, initial_setup=next(p.name for p in WATER_PAINTS if p.home == home).render(language))
            for home, name in names.items()
        ],
        shifts=[
            Shift(MONDAY_TO_FRIDAY, time(6), time(14)),
            Shift(MONDAY_TO_FRIDAY, time(14), time(22)),
            Shift(MONDAY_TO_FRIDAY, time(8), time(16), work_centre=names[SMALL]),
        ],
        downtime=[
            Downtime(GOOD_FRIDAY, GOOD_FRIDAY, reason=Text("Holiday").render(language)),
            Downtime(
                _on_day(8, time(6)),
                _on_day(8, time(12)),
                work_centre=names[COLOUR],
                reason=Text("Maintenance").render(language),
            ),
        ],
        start=START,
        goal="on time",
        capacity_unit="hours",
        current_sequence=[
            PlannedRun(paint.name.render(language), work_centre=name, order=order)
            for home, name in names.items()
            for paint, order in by_due_date
            if paint.home == home
        ],
    )


def _on_day(day: int, hour: time) -> datetime:
    return datetime.combine(START + timedelta(days=day), hour)


def _order_book(language: Language) -> list[tuple[Paint, Order]]:
    rows = [(day, WATER_PAINTS[number], litres) for day, orders in ORDERS.items() for number, litres in orders]
    book = []
    for place, (day, paint, litres) in enumerate(rows):
        release = _on_day(RELEASES[place], time(8)) if place in RELEASES else None
        order = Order(f"A{201 + place}", paint.name.render(language), litres, _on_day(day, LORRY), release=release)
        book.append((paint, order))
    return book


def _product(number: int, language: Language) -> Product:
    paint, (stock, target) = WATER_PAINTS[number], STOCKS.get(number, (0, 0))
    return Product(
        paint.name.render(language),
        policy="MTS" if target else "MTO",
        initial_stock=stock,
        target_stock=target,
        batch_size=1000 if paint.home == BULK else 250,
        family=FAMILIES[paint.family].render(language),
    )
