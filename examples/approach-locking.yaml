# A scenario for passing-loop.yaml: the signaller cancels a route too late for the driver to stop.
tappet_scenario: 1
steps:
  - {set: S1-S3}
  - {train: West}
  - {at: 18s, cancel: S1-S3}
  - {expect: {S1: stop}, within: 350ms}
  - {say: "The signaller wants the loop instead, but the route is still locked."}
  - {throw: {P1: reverse}}
  - {expect: {P1: normal}, throughout: 15s}
  - {expect: {T3: occupied, P1: free}, within: 2m}
