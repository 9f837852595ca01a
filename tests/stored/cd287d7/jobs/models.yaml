extends: _site.yaml
title: Other models
model: lognormal
accept_model: Seen in earlier tests
mission_times: [40]
b_lives: [10]
requirements: {reliability: 0.5, at: 30}
datasets:
  - {name: Lognormal, file: data/mixed.csv}
  - {name: Mixture, file: data/mixed.csv, model: weibull-mixture}
  - {name: Limited, file: data/mixed.csv, model: limited-failure, forecast: {horizons: 20, new_units_per_period: 5, period: 10}}
  - {name: Threshold, file: data/threshold.csv, model: weibull-3p, mission_times: [230], requirements: {b_life: 10, at_least: 205}}
  - {name: Exponential, failures: [16, 94, 253, 175], suspensions: [320], model: exponential}
  - {name: Loglogistic, failures: [66.1, 94.7, 153.2, 125.9], model: loglogistic}
