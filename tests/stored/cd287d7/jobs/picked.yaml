# `where` brings a doubt, of the blank below a picked row, which the attached rows do not bring.
extends: _site.yaml
title: Picked rows
datasets:
  - {file: data/merged.csv, where: {Model: P1}}
