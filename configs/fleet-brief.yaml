# This brief puts the forecast of fleet-warranty.yaml on one page, for a manager or a nightly run.
extends: _shared.yaml
title: Warranty forecast for the C-9 fleet
template: brief
product: {name: C-9 controller (simulated data)}
unit: months
confidence: 0.90
warranty_times: [12]
forecast: {horizons: [3], cost_per_failure: 120}
datasets:
  - name: Field returns
    file: data/fleet-warranty.csv
