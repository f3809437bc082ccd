"""The command line."""

from lineplan_excel.cli.commands import main

__all__ = ["main"]
