"""The plan that a planner gets at once: plain Python, deterministic and quick."""

from lineplan.methods.lots.first_plan.attempts import first_plan

__all__ = ["first_plan"]
