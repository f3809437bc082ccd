"""What a release has made public keeps working. The files in data/released are never written again."""

import json
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

import pytest

from lineplan_excel.cli import main
from tests.support.surface import surface

RELEASES = sorted((Path(__file__).parent / "data" / "released").glob("*.json"))
current = cache(surface)


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def test_every_member_flag_json_field_and_column_is_still_there(released):
    assert sorted(set(released["names"]) - set(current()["names"])) == []


def test_every_call_still_fits(released):
    def positional(parameters):
        return [each for each in parameters if each[1] != "KEYWORD_ONLY"]

    for name, before in released["signatures"].items():
        now = current()["signatures"][name]
        assert positional(now)[: len(positional(before))] == positional(before), name
        assert [each for each in before if each not in now] == [], name
        assert [each for each in now if each not in before and each[2] is None] == [], f"{name} needs more than it did"


def test_the_command_is_installed():
    assert entry_points(group="console_scripts")["lineplan"].load() is main
