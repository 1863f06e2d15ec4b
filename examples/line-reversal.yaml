# For line-block.yaml: a train holds the line's direction, through a restart, until it has left the line.
tappet_scenario: 1
steps:
  - {line: {A2: send}}
  - {line: {B1: receive}}
  - {expect: {A2: sending, K1: S3, K3: S5, K2: S0}, within: 10s}
  - {train: A3}
  - {set: A3-K1}
  - {expect: {L2: occupied, K1: S1}, within: 2m}

  - {say: Aston restarts and both stations ask to reverse the line}
  - {fault: "restart:A2"}
  - {after: 5s, line: {B1: send}}
  - {line: {A2: receive}}
  - {after: 5s, expect: {A2: sending, B1: receiving}, throughout: 10s}

  - {set: {from: B1, to: East}}
  - {expect: {trains_completed: 1}, within: 5m}
  - {line: {B1: send}}
  - {line: {A2: receive}}
  - {expect: {B1: sending, K4: S3, K1: S0}, within: 10s}
