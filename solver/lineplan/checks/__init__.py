"""Finds bad and missing data, before anything is planned."""
