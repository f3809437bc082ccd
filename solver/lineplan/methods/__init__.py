"""The searches for a plan. They only decide; the evaluation has the last word."""
