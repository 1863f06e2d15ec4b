# kill P1, during C-West: proceed, train approaching
tappet_scenario: 1
station: station.yaml
model: geographic
round: 50ms
hold: 4
logic_only: true
seed: 754923
steps:
  - {at: 50ms, train: C}
  - {at: 100ms, set: C-West}
  - {at: 4.55s, fault: "kill:P1"}
  - {at: 4.8s, throw: {P1: normal}}
  - {at: 4.8s, set: A-East}
  - {at: 4.8s, set: A-Bay}
  - {at: 4.8s, set: B-West}
  - {at: 4.8s, set: West-A}
  - {after: 700ms, check: independence}
  - {check: fail-silent}
  - {at: 68.05s, throw: {P1: normal}}
  - {at: 68.05s, set: A-East}
  - {at: 68.05s, set: A-Bay}
  - {at: 68.05s, set: B-West}
  - {at: 68.05s, set: West-A}
  - {set: C-West}
  - {after: 5.4s, say: "the faults have outlasted the release time"}
  - {repair: P1}
  - {after: 350ms, throw: {P1: normal}}
  - {set: A-East}
  - {set: A-Bay}
  - {set: B-West}
  - {set: West-A}
  - {set: C-West}
  - {after: 350ms, check: recovery}
