# No font of the report has these characters.
extends: _site.yaml
title: 轴承寿命
datasets:
  - {name: 寿命, failures: [31.5, 54.2, 88.9]}
