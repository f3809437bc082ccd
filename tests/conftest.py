import pytest

from lineplan_excel import examples
from tests.support import books


@pytest.fixture
def book(tmp_path):
    """A small workbook, typed with no formatting."""
    return books.write(tmp_path / "book.xlsx")


@pytest.fixture
def example(tmp_path):
    def write(name, language="en"):
        path = tmp_path / f"{name}.xlsx"
        path.write_bytes(examples.workbook(name, language))
        return path

    return write
