"""Builds and installs `lineplan.xlam`."""
