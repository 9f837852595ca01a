"""The likelihood of a distribution, for every kind of observation."""
