# A scenario for examples/signal-box.yaml. A track circuit reads clear under a standing train, and a second train asks
# to follow. The box in rear has had no word from the next, and keeps its signal at stop.
tappet_scenario: 1
steps:
  - {train: N3a}
  - {train: N2}
  - {after: 2s, fault: "false-clear:R23"}
  - {after: 10s, set: N2-N3a}
  - {expect: {N2: stop}, throughout: 20s}
  - {after: 1s, repair: R23}
  - {after: 1s, set: N3a-N4}
  - {expect: {R23: clear}, within: 1m}
  - {after: 6s, set: N2-N3a}
  - {expect: {N2: proceed}, within: 3s}
