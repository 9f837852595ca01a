extends: _site.yaml
title: A test stopped at a time
product: {name: Pump, part: "0123", revision: "1.10"}
document: QD-1
paper: a4
template_folder: cover
notes: [The lives are simulated.]
signatures: [Engineer, Customer]
unit: hours
mission_times: [300]
warranty_times: [500]
b_lives: [5, 10]
requirements:
  - {name: Mission, reliability: 0.85, at: 300, confidence: 0.9}
  - {b_life: 10, at_least: 750}
  - {reliability: 0.99, at: 1000}
forecast: {horizons: [100, 400], cost_per_failure: 50, new_units_per_period: 10, period: 100}
max_return_rate: 5%
replacement: {planned_cost: 100, unplanned_cost: 900}
datasets:
  - {name: Rig, file: data/stopped.csv, notes: [Stopped at 1900 hours.]}
