"""Says why a problem has no plan."""
