"""Many jobs: what is stale, the workers that build it, the history, and the digest."""
