# This dossier converts a test at raised temperature and voltage to use conditions. See docs/accelerated.md.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Capacitor qualification, accelerated test
template: dossier
product: {name: C-22 film capacitor (simulated data), part: 8810-A, revision: C}
document: QD-0057
unit: hours
mission_times: [10000]
requirements:
  - {name: Five years, reliability: 0.95, at: 43800, confidence: 0.90}
notes:
  - The data in this dossier are simulated, as an example. No capacitor was tested.
  - The simulated test runs 100 capacitors at four settings for 3,000 hours. One has failed when it has lost 5% of its capacitance.
datasets:
  - name: Endurance test
    file: data/accelerated-test.csv
    stresses:
      - {column: Temperature (°C), relation: arrhenius, unit: C, use: 55}
      - {column: Voltage (V), relation: power, use: 400}
