# A circle of two resources, B and C, with one way in and one way out. One train cannot deadlock it, but those that
# enter can.
tappet: 1
settings: {line_speed: 60 km/h, train_length: 80 m, overlap: 0 m}
line_ends: [In, Out]
points: [P, Q]
tracks:
  - {from: In, to: J0, length: 500 m, section: A}
  - {from: J0, to: P.reverse, length: 40 m, section: TP}
  - {from: J4, to: P.normal, length: 40 m, section: TP}
  - {from: P.toe, to: J1, length: 40 m, section: TP}
  - {from: J1, to: J2, length: 400 m, section: B}
  - {from: J2, to: Q.toe, length: 40 m, section: TQ}
  - {from: Q.normal, to: J3, length: 40 m, section: TQ}
  - {from: Q.reverse, to: J5, length: 40 m, section: TQ}
  - {from: J3, to: J4, length: 400 m, section: C}
  - {from: J5, to: Out, length: 400 m, section: D}
signals:
  SA: {at: J0, from: A}
  SB: {at: J2, from: B}
  SC: {at: J4, from: C}
trains: [SB]
