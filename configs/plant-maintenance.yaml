# This job finds the worst assets and next quarter's spares, from an asset register and its work orders.
# See docs/maintenance.md. The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Process pumps (simulated data)
unit: days
forecast: {horizons: [90, 365], cost_per_failure: 1800}
spares: {lead_time: 90, service_level: 0.95}
datasets:
  - name: Process pumps
    assets: {file: data/assets.csv}
    work_orders: {file: data/work-orders.csv, where: {Work type: Corrective}}
    repeats: repair
    records_began: 2021-01-01
    as_of: 2026-06-30
