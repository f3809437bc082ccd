"""Integer programmes, and every call to an engine."""
