"""What decisions lead to, the rules that they must keep, and the plan that a caller gets."""
