"""A Windows folder that holds Python, Lineplan and its dependencies, and installs itself with a double-click."""
