"""The statistics of warranty claims: what drives them, how many are still to come, and what they will cost."""
