"""What the worksheet functions have read during one recalculation."""

from lineplan import InvalidProblem
from lineplan.internal import Plant
from lineplan_excel.live import native
from lineplan_excel.live.book import LiveBook
from lineplan_excel.workflow import Job


class _Inputs:
    def __init__(self, context: str, name: str) -> None:
        self.context = context
        self.live = LiveBook(native.calling_app().books[name])
        self.job = Job(self.live)

    @property
    def plant(self) -> Plant:
        if self.job.reading.plant is None:
            raise InvalidProblem(self.job.problems())
        return self.job.reading.plant

    def have_moved(self) -> bool:
        """Only a formula can change an input during a recalculation."""
        if not any(native.has_formulas(self.live.book, name) for name in self.job.reading.sheets.titles.values()):
            return False
        return not Job(self.live.reopened()).says_the_same(self.job)


class Readings:
    def __init__(self) -> None:
        self._by_book: dict[str, _Inputs] = {}
        self._moved = False

    def plant(self, context: str, book: str) -> Plant:
        """A new `context` means that what was read before may be out of date."""
        earlier = self._by_book.get(book)
        if earlier is None or earlier.context != context:
            self._by_book[book] = _Inputs(context, book)
            self._moved |= earlier is not None and not earlier.job.says_the_same(self._by_book[book].job)
        return self._by_book[book].plant

    def settle(self) -> bool:
        """Forget what was read, and say whether an answer may rest on inputs that have changed since."""
        read, moved = self._by_book.values(), self._moved
        self._by_book, self._moved = {}, False
        try:
            return moved or any(inputs.have_moved() for inputs in read)
        except Exception:  # a workbook was closed, say; calculating again is always safe
            return True
