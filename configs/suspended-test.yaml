# Sixty units started on a rig in three lots, and the test was stopped for all of them on the same day.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Pump bearing life test
product: {name: P-200 pump (simulated data), part: 7731-A, revision: B}
unit: hours
mission_times: [500, 1000]
warranty_times: [1500]
replacement: {planned_cost: 400, unplanned_cost: 2500}
requirements:
  - {reliability: 0.95, at: 500, confidence: 0.90}
datasets:
  - name: Rig test
    file: data/suspended-test.csv
