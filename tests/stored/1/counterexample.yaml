tappet_counterexample: 1
found_in:
  as_written: "true"
  station: station.yaml
  table: wrong.csv
breaks: "route A-Bay is never set, because it meets facing point P1 and gives it no position"
running: [Line, T1, Platform, A, B, C, traffic, operator]
rounds:
  - inputs: [[operator, "set route A-Bay", true]]
  - inputs: [[operator, "set route A-Bay", false]]
  - {}
  - {}
  - {}
  - {}
