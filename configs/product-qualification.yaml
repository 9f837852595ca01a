# A simulated product with five different tests, and a requirement on the product as a whole.
extends: _shared.yaml
title: Qualification of the MD-40 motor drive
template: dossier
product: {name: MD-40 (simulated), part: 5120-40, revision: C}
customer: Example Motors
document: QD-0040
logo: product/logo.svg
attach: used-columns
confidence: 0.9
revisions:
  - {revision: A, date: 2026-09-14, by: Reliability lab, change: First issue}
  - {revision: B, date: 2026-11-02, by: Reliability lab, change: Added the drop test}
references: ["Test plan TP-114, revision C", "Product specification PS-40, revision F"]
sections: [{title: Scope, file: product/scope.md}]
conclusion: The MD-40 is released for production. The relay will be retested if its supplier changes.

datasets:
  - name: Controller HTOL
    test:
      standard: TP-114, section 3
      dates: 2026-03-02 to 2026-04-13
      conditions: High-temperature operating life (HTOL) at a junction temperature of 125 °C and 3.6 V
      failure_criterion: Any parameter outside the data sheet's limits
      observations: The one reject had a leaking input, caused by a gate oxide defect.
    unit: hours
    duty: 8760 per year
    use_source: PS-40, section 3
    trials:
      - {lot: L1, tested: 77, failed: 0, time: 1000}
      - {lot: L2, tested: 77, failed: 1, time: 1000}
      - {lot: L3, tested: 77, failed: 0, time: 1000}
    stresses:
      - name: junction temperature
        relation: arrhenius
        unit: C
        tested: 125
        use: [{level: 55, share: 70%}, {level: 70, share: 30%}]
        coefficient: 0.7
        source: Supplier's qualification report
    requirements: [{failure_rate: 400 FIT, confidence: 0.6}]

  - name: Solder cycling
    test:
      standard: TP-114, section 4
      dates: 2026-03-09 to 2026-04-20
      conditions: From −40 °C to 125 °C, with continuous monitoring of the power stage's joints
      failure_criterion: A rise of 20% in the resistance of any joint
    unit: cycles
    duty: 365 per year
    use_source: PS-40, section 3
    trials: {tested: 32, failed: 0, time: 1000}
    assumed_shape: {value: 3, source: Tests to failure of the MD-30 board}
    stresses:
      - relation: norris-landzberg
        unit: C
        tested: {swing: 165, peak: 125, cycles_per_day: 24}
        use: {swing: 50, peak: 75, cycles_per_day: 1}
        coefficient: {swing: 1.9, frequency: 0.33, energy: 0.122}
        source: TP-114, annex B
    requirements: [{reliability: 0.99, at: 5, unit: years}]

  - name: Fan life
    test:
      standard: TP-114, section 5
      dates: 2024-11-04 to 2026-07-22
      conditions: Continuous running at rated speed and 40 °C
      failure_criterion: Speed below 70% of rated
      observations: Every failed fan had a worn bearing, including the three earliest.
    file: product/fan-life.csv
    duty: 1500 per year
    use_source: PS-40, section 3
    requirements: [{b_life: 10, at_least: 5000}]

  - name: Relay endurance
    test:
      standard: TP-114, section 6
      dates: 2026-05-04 to 2026-05-29
      conditions: Switching the rated load, 12 times a minute
      failure_criterion: Welded contacts, or a contact resistance above 100 mΩ
    file: product/relay-endurance.csv
    duty: 40 per day
    use_source: PS-40, section 3
    requirements: [{reliability: 0.97, at: 5, unit: years}]

  - name: Drop test
    test:
      standard: TP-114, section 7
      dates: 2026-10-19 to 2026-10-23
      conditions: In its packaging, from 0.8 m onto concrete
      failure_criterion: Any loss of function, or a cracked housing
    file: product/drop.csv
    requirements: [{reliability: 0.95}]

system:
  unit: years
  mission_times: [1, 5]
  requirements: [{reliability: 0.9, at: 5}]
  components:
    - {name: Controller, dataset: Controller HTOL, quantity: 2}
    - {name: Solder joints, dataset: Solder cycling}
    - {name: Fans, dataset: Fan life, quantity: 3, needed: 2}
    - {name: Relay, dataset: Relay endurance}
    - {name: Delivery, dataset: Drop test}
    - {name: Power supply, failure_rate: 250 FIT, duty: 8760 per year, source: Supplier's data sheet}
