"""A file for each `model` that a job can name. Its function `fit` takes a `Context` and returns a `Candidate`."""
