# This job analyses a reliability growth test against a target MTBF. See docs/growth.md.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Actuator growth test (simulated data)
unit: hours
requirements: [{name: Design target, mtbf: 150, confidence: 0.8}]
datasets:
  - {name: Prototype test, file: data/growth-test.csv, growth: true}
