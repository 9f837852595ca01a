extends: _site.yaml
title: Inspections, late entry and rounding
datasets:
  - name: Inspections
    file: data/inspections.csv
    columns: {start: Good at, end: Bad at, count: n units}
    requirements: {reliability: 0.9, at: 80}
  - name: Late entry
    file: data/late.csv
    columns: {entry: Seen from}
    mission_times: [20]
    requirements: {b_life: 10, at_least: 12}
  - {name: Rounded, file: data/months.csv, rounding: {step: 1, direction: up}, warranty_times: [2]}
  - {name: Coarse, file: data/months.csv, requirements: {reliability: 0.8, at: 2}}
