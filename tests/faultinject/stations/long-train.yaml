# A train longer than its berth B, with a coupled crossover in the overlap.
tappet: 1
settings: {train_length: 250 m}
line_ends: [W1, E1, W2, E2]
points: {P1: {coupled: [P2]}, P2: {}}
tracks:
  - {from: W1, to: J1, length: 600 m, section: L}
  - {from: J1, to: J2, length: 200 m, section: A}
  - {from: J2, to: J3, length: 200 m, section: B}
  - {from: J3, to: P1.toe, length: 30 m, section: C}
  - {from: P1.normal, to: J4, length: 40 m, section: C}
  - {from: J4, to: E1, length: 500 m, section: D}
  - {from: P1.reverse, to: JX, length: 30 m, section: C}
  - {from: JX, to: P2.reverse, length: 30 m, section: F}
  - {from: W2, to: K1, length: 600 m, section: M}
  - {from: K1, to: P2.normal, length: 40 m, section: F}
  - {from: P2.toe, to: K2, length: 30 m, section: F}
  - {from: K2, to: E2, length: 500 m, section: G}
signals:
  S1: {at: J1, from: L}
  S2: {at: J3, from: B}
  S3: {at: K1, from: M}
