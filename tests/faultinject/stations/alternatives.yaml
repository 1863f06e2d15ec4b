# Two ways from A to B.
tappet: 1
line_ends: [West, East]
points: [P1, P2]
tracks:
  - {from: West, to: J1, length: 500, section: T1}
  - {from: J1, to: P1.toe, length: 30, section: T2}
  - {from: P1.normal, to: J2, length: 30, section: T2}
  - {from: P1.reverse, to: J3, length: 30, section: T2}
  - {from: J2, to: J4, length: 200, section: Straight}
  - {from: J3, to: J5, length: 200, section: Curved}
  - {from: J4, to: P2.normal, length: 30, section: T3}
  - {from: J5, to: P2.reverse, length: 30, section: T3}
  - {from: P2.toe, to: J6, length: 30, section: T3}
  - {from: J6, to: J7, length: 300, section: T4}
  - {from: J7, to: East, length: 300, section: T5}
signals:
  A: {at: J1, from: T1}
  B: {at: J7, from: T4}
