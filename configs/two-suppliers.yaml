# This dossier compares two suppliers. Each data set selects its rows from the same file, with `where`.
# The data are simulated by scripts/example_data.py.
extends: _shared.yaml
title: Seal qualification, two suppliers
template: dossier
product: {name: S-40 shaft seal (simulated data), part: 5120-C, revision: A}
document: QD-0042
attach: all  # The serial numbers are attached too, although the analysis does not use them.
unit: hours
mission_times: [1000]
warranty_times: [1500]
requirements:
  - {name: Mission, reliability: 0.95, at: 1000, confidence: 0.90}
  - {name: Design life, b_life: 10, at_least: 1800, confidence: 0.90}
notes:
  - The data in this dossier are simulated, as an example. No seal was tested.
  - >
    The simulated test runs 30 seals from each supplier at 3,000 rpm in oil at 90 °C.
    A seal has failed when it leaks more than 1 ml in an hour. The test stops at 5,000 hours.
datasets:
  - {name: Supplier North, file: data/two-suppliers.csv, where: {Supplier: North}}
  - {name: Supplier South, file: data/two-suppliers.csv, where: {Supplier: South}}
