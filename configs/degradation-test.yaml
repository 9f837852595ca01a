# This dossier estimates life from the fading of LED modules, few of which fail on test. See docs/degradation.md.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: LED module qualification, degradation test
template: dossier
product: {name: L-12 LED module (simulated data), part: 4402-B, revision: A}
document: QD-0063
unit: hours
mission_times: [20000]
requirements:
  - {name: L70, b_life: 10, at_least: 20000, confidence: 0.90}
notes:
  - The data in this dossier are simulated, as an example. No module was tested.
  - The simulated test runs 30 modules at three case temperatures, and reads their luminous flux every 500 hours.
datasets:
  - name: Lumen maintenance
    file: data/degradation-test.csv
    columns: {serial: Module, time: Hours}
    degradation: {measurement: Luminous flux (lm), relative: true, limit: 0.7, path: exponential}
    stresses:
      - {column: Case temperature (°C), relation: arrhenius, unit: C, use: 65}
    use_source: Thermal survey of the luminaire (simulated)
