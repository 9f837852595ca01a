"""An accelerated test as a sample at use conditions: its model, its checks, and its comparison with others."""
