# A weak batch is mixed with a good batch, so a two-parameter Weibull does not fit these data.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Relay contact endurance
product: {name: K-12 relay (simulated data), part: "0412", revision: "1.10"}
unit: cycles
mission_times: [20000, 50000]
datasets:
  - name: Endurance test
    file: data/not-weibull.csv
