tappet: 1
name: Junction

settings:
  line_speed: 80 km/h
  braking: 0.7 m/s2
  acceleration: 0.7 m/s2
  train_length: 100 m
  overlap: 50 m
  release: sectional
  point_throw: 4s
  point_timeout: 10s
  release_delay: 4s
  approach_release: 1m
  overlap_release: 1m
  emergency_release: 90s

line_ends:
  West: {}
  East: {}

buffer_stops:
  Bay: {}

points:
  P1: {}

joints:
  J1: {}
  J2: {}
  J3: {}

sections:
  Line: {}
  T1: {}
  Main: {}
  Platform: {}

tracks:
  - {from: West, to: J1, length: 500 m, section: Line}
  - {from: J1, to: P1.toe, length: 40 m, section: T1}
  - {from: P1.normal, to: J2, length: 40 m, section: T1}
  - {from: P1.reverse, to: J3, length: 40 m, section: T1}
  - {from: J2, to: East, length: 500 m, section: Main}
  - {from: J3, to: Bay, length: 200 m, section: Platform}

signals:
  A: {at: J1, from: Line}
  B: {at: J2, from: Main}
  C: {at: J3, from: Platform}
