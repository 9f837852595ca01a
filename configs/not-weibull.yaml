# Simulated by scripts/example_data.py: a weak batch mixed into a good one.
extends: _shared.yaml
title: Relay contact endurance
product: {name: K-12 relay (simulated data), part: "0412", revision: "1.10"}
unit: cycles
mission_times: [20000, 50000]
datasets:
  - name: Endurance test
    file: data/not-weibull.csv
