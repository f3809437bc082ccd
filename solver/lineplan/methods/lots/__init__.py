"""Plans in which quantities are decisions too: several periods, orders, open policies, skipped machines."""
