"""A YAML file to a validated Job, with a line number for every error."""
