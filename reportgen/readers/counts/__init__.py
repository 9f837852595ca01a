"""This package reads tables that count failures."""
