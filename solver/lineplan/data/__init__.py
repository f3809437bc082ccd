"""The problem as plain data, its faults, and the wording of messages."""
