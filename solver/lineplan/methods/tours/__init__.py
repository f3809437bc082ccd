"""One period with fixed quantities, where a plan is a tour through the products."""
