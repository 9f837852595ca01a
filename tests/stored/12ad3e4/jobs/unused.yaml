template: dossier
requirements: [{name: Ten years, reliability: 0.99, at: 87600, confidence: 0.9}]
datasets:
  - file: data/motor.csv
    requirements: [{b_life: 10, at_least: 1000, confidence: 0.9}]
