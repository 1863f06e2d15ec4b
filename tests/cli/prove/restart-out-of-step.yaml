# A signal restarts while its frames are late, and takes the answers to its former life for answers to this one.
tappet_counterexample: 1
found_in:
  mutate: "S-Dock, input drained, without: route S-Dock has outwaited"
  station: halt.yaml
breaks: "point P is not driven while route S-Dock is set"
running: [L, T, A, P, S, traffic, operator]
rounds:
  - restarted: [S]
  - {}
  - {}
  - {}
  - restarted: [S]
    views: [[T, S, 1], [A, S, 1], [P, S, silent]]
  - inputs: [[operator, "throw point P reverse", true]]
    views: [[T, S, 1], [A, S, 1], [P, S, 1]]
  - inputs: [[operator, "set route S-Dock", true], [operator, "throw point P reverse", false]]
    views: [[T, S, 1], [A, S, 2], [P, S, 1], [S, T, 1], [S, A, 1], [S, P, 1], [S, operator, 1]]
  - inputs: [[operator, "set route S-Dock", false], [operator, "cancel route S-Dock", true], [operator, "throw point P normal", true], [P, "P detects normal", false], [P, "P detects reverse", true]]
    views: [[T, S, 1], [A, S, 1], [P, S, 1]]
  - inputs: [[operator, "cancel route S-Dock", false], [operator, "throw point P normal", false]]
    views: [[T, S, 1], [A, S, 1], [P, S, 2]]
  - inputs: [[operator, "set route S-Dock", true], [P, "P detects normal", true], [P, "P detects reverse", false]]
    views: [[T, S, 1], [A, S, 1], [P, S, 2], [S, T, 1], [S, A, 1]]
  - inputs: [[operator, "set route S-Dock", false]]
    views: [[A, S, 2], [P, S, 2], [S, T, 1], [S, A, 1]]
  - paused: [A]
    views: [[A, T, 1], [P, T, 1], [S, T, 1]]
  - inputs: [[operator, "throw point P reverse", true]]
    views: [[A, T, 2], [P, T, 2], [P, operator, 1], [S, A, 1]]
  - inputs: [[operator, "throw point P reverse", false]]
    views: [[P, T, 2]]
