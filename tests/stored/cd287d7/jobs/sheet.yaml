title: Strength under own templates
product: Bracket
date: 2026-02-02
template: look
quantity: strength
method: rry
bounds: fisher
mission_times: [25]
datasets:
  - {name: List, file: data/list.txt, layout: list, decimal: ",", unit: MPa}
  - {name: Workbook, file: data/book.xlsx, sheet: Lives, columns: {failures: Broke, suspensions: Ran}, method: rrx, bounds: likelihood}
