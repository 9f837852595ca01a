"""Statistics: arrays in, frozen results out. No files, no printing, no plots."""
