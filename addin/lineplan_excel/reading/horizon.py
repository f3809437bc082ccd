"""Reads Periods, Demand, Materials and Recipes, and gives Orders its periods."""

from collections.abc import Mapping
from typing import Any

from lineplan import Material, Period
from lineplan.internal import A_PERIOD, A_PRODUCT, ONLY_PERIOD, Text
from lineplan_excel import schema
from lineplan_excel.cells.grid import Value
from lineplan_excel.reading.cells import is_blank
from lineplan_excel.reading.dates import Periods, date_of, readings
from lineplan_excel.reading.lists import carried_down
from lineplan_excel.reading.log import Place
from lineplan_excel.reading.matrices import product_rows, row_figures
from lineplan_excel.reading.names import Names, fold, shown
from lineplan_excel.reading.orders import Orders
from lineplan_excel.reading.records import Records, listed_twice
from lineplan_excel.reading.sheets import Sheets
from lineplan_excel.reading.tables import Table


class Horizon:
    """The tables are found at once, and `read` takes their figures."""

    def __init__(self, sheets: Sheets, products: Records, settings: Mapping[str, Any]) -> None:
        self._sheets, self._products = sheets, products
        self._periods = Records(sheets, schema.PERIODS)
        starts = {name: record.fields.get("start") for name, record in self._periods.by_name.items()}
        ends = [record.fields.get("end") for record in self._periods.by_name.values()] or [settings.get("end")]
        starts_or_only = starts or {ONLY_PERIOD: settings.get("start")}
        self._start = next(iter(starts_or_only.values()))
        self._names = sheets.names["periods"] = Periods(starts_or_only, ends[-1])
        self.orders = Orders(sheets, Names(starts), settings.get("plan_by"))
        self._materials = Records(sheets, schema.MATERIALS, self._names)
        self._demand = sheets.table(schema.DEMAND, products.names, self._names)
        self._recipes = sheets.table(schema.RECIPES, products.names, self._materials.names)

    def read(self) -> dict[str, Any]:
        """Give the products their demand and their recipes, and return the problem's other fields."""
        for records in (self._periods, self.orders.records, self._materials):
            records.read_figures()
        if self._demand and self._demand.rows:
            self._read_demand(self._demand)
        for product, row in product_rows(self._sheets, self._recipes) if self._recipes else ():
            self._products.by_name[product].fields["recipe"] = row_figures(self._sheets, self._recipes, row)
        for record in self._materials.by_name.values():
            record.fields["deliveries"] = row_figures(self._sheets, self._materials.table, record.row)
        fields = {
            "periods": [Period(**record.fields) for record in self._periods.by_name.values()],
            "orders": self.orders.read(self.period, self._start),
            "materials": [Material(**record.fields) for record in self._materials.by_name.values()],
        }
        return {key: items for key, items in fields.items() if items}

    def period(self, value: Value | None, place: Place, role: str = "") -> str | None:
        """A date outside the horizon is moved to its nearer end, where the column's role allows that."""
        log, names = self._sheets.log, self._names
        if value is None or names.find(value) or not readings(value):
            return self._sheets.cells.reference(value, names, A_PERIOD, place)
        moment = date_of(value)
        if isinstance(moment, Text):
            log.error(moment, *place)
        elif not names.has_starts:
            text = Text(
                "{date} names no period. Give every period a Start, or enter a period's name.", date=shown(value)
            )
            log.error(text, *place)
        elif names.side(moment) > 0 and role == "latest":
            return names.all()[-1]
        elif names.side(moment) < 0 and role:
            if role != "earliest":
                text = Text("{date} is before the first period, which is taken in its place.", date=shown(value))
                log.warning(text, *place)
            return names.all()[0]
        else:
            log.error(
                Text("{date} is outside the periods. Add a period for it, or remove the row.", date=shown(value)),
                *place,
            )
        return None

    def _read_demand(self, table: Table) -> None:
        demand = (
            self._demand_list(table)
            if table.is_list
            else {product: row_figures(self._sheets, table, row) for product, row in product_rows(self._sheets, table)}
        )
        for name, record in self._products.by_name.items():
            if record.fields.get("demand"):
                text = Text("This demand is not read, since the Demand sheet takes its place. Clear it.")
                self._sheets.log.warning(text, *self._sheets.log.places["products", name, "demand"])
            record.fields["demand"] = demand.get(name, {})

    def _demand_list(self, table: Table) -> dict[str, dict[str, float]]:
        """Different dates within one period add up."""
        cells, demand = self._sheets.cells, dict[str, dict[str, float]]()
        seen: dict[tuple[str, str], Place] = {}
        columns = table.header.columns
        blocks = "after" if columns["after"] < columns["product"] else "product"  # only the outer one may be left out
        for row, outer in carried_down(table, blocks).items():
            name, when = (outer if key == blocks else table.get(row, key) for key in ("product", "after"))
            place = table.place(row, "after")
            if None in (name, when) and is_blank(table.get(row, "value")):
                continue
            product = cells.reference(name, self._products.names, A_PRODUCT, table.place(row))
            period = self.period(when, place)
            quantity = cells.value(table.get(row, "value"), table.sheet["value"], table.place(row, "value"))
            if product is None or period is None or when is None:
                continue
            first = seen.setdefault((product, fold(next(iter(readings(when)), period))), place)
            if first != place:
                self._sheets.log.error(listed_twice(f"{product}, {shown(when)}", first), *place)
            elif isinstance(quantity, float):
                by_period = demand.setdefault(product, {})
                by_period[period] = by_period.get(period, 0.0) + quantity
        return demand
