"""This package holds the Python interface. Its public names are those that `reportgen` itself lists."""
