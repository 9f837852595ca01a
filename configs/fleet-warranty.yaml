# This job forecasts warranty returns from a Nevada chart of 14 monthly shipments.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Warranty forecast for the C-9 fleet
product: {name: C-9 controller (simulated data)}
unit: months
confidence: 0.90
warranty_times: [12, 18]
max_return_rate: 2%
forecast: {horizons: [1, 3, 6], cost_per_failure: 120, new_units_per_period: 900}
datasets:
  - name: Field returns
    file: data/fleet-warranty.csv
