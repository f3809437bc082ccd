"""The planning rules as a PuLP model, to be read beside the dissertation.

Read `parameters`, `variables`, `constraints` and `objective`, in that order. `model` puts them together.
"""
