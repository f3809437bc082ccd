"""From a plan to result sheets, as data."""
