extends: _site.yaml
title: No failures, an assumed shape and a given model
mission_times: [100]
requirements: {reliability: 0.8, at: 100}
datasets:
  - {name: No failures, suspensions: [120, 120, 120, 120, 120, 120, 120, 120, 120, 120, 120, 150]}
  - {name: Assumed shape, failures: [0, 410], suspensions: [500, 500, 500, 600], assumed_shape: 2}
  - {name: Given, weibull: {shape: 3, scale: 800}, replacement: {planned_cost: 1, unplanned_cost: 6}}
