import pytest


@pytest.fixture(autouse=True)
def _closest_plans(monkeypatch):
    """Hundreds of the random plants have no plan. Only the tests in closest/ spend time on their closest one."""
    monkeypatch.setattr("lineplan.solving.closest_plan", lambda *_: None)
