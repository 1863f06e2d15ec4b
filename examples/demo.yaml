# The scenario of scripts/demo, for passing-loop.yaml.
tappet_scenario: 1
round: 100ms  # Twice the default, for a busy laptop.
steps:
  - say: "--- Two trains cross at the loop ---"
  - train: West
  - train: East
  - set: S1-S3
  - expect: {S1: proceed}
    within: 30s
  - say: "--- The other home signal must wait: its route would lead over this one's overlap ---"
  - set: S2-S6
  - expect: {S2-S6: refused, S2: stop}
    within: 30s
  - expect: {T3: occupied}
    within: 2m
  - expect: {T5: free, P2: free}
    within: 2m
  - set: S2-S6
  - expect: {T3: occupied, T4: occupied, T5: free, P2: free}
    within: 2m

  - say: "--- The process of point P1, at the west end, is killed ---"
  - fault: kill:P1
  - expect: {P1: silent}
    within: 10s
  - say: "--- The route that needs P1 is refused. The one at the east end still sets ---"
  - set: S6-West
  - set: S3-East
  - expect: {S6-West: refused, S6: stop, S3: proceed}
    within: 30s

  - {after: 10s, say: "--- P1 is started again, and remembers nothing ---"}
  - repair: P1
  - expect: {P1: heard}
    within: 1m
  - expect: {T2: free, P1: free}
    within: 2m
  - {after: 5s, set: S6-West}
  - expect: {S6: proceed}
    within: 30s
  - expect: {trains_completed: 2}
    within: 3m
  - say: "--- Both trains are through. Automatic traffic takes over ---"
  - traffic: on
