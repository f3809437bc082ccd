"""Reports, templates and guides, as data that either adapter can write."""
