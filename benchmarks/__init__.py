"""Benchmarks: `python -m benchmarks DATA_FOLDER`. docs/benchmarks.md has the protocol and the figures."""
