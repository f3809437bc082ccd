"""Orders on the clock: which job runs where, and in what order."""
