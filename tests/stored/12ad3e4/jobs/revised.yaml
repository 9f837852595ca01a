template: dossier
datasets:
  - {name: No failures, suspensions: [1000, 1000, 1000], model: exponential, mission_times: [500]}
  - {name: Test end, suspensions: [1000, 1000], assumed_shape: 1, acceleration_factor: 60, mission_times: [60000]}
  - name: Repeated rows
    file: data/repeated-rows.csv
    stresses: [{column: Load, relation: power, use: 1}]
  - name: Rounded renewals
    file: data/rounded-renewals.csv
    repeats: renewal
    warranty: 2.1
    rounding: {step: 0.3, direction: up, suspensions: exact}
    assumed_shape: 1.5
    mission_times: [0.9]
    forecast: {horizons: [1]}
