"""The regression of life on stress, and samples that are simulated from it."""
