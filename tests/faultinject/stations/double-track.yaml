# Two main lines with a coupled crossover, and a siding behind a derailer.
tappet: 1
line_ends: [UpWest, UpEast, DownWest, DownEast]
buffer_stops: [Siding]
points:
  P1: {coupled: [P2]}
  P2: {}
  P3: {}
  D: {derailer: true}
tracks:
  - {from: UpWest, to: J1, length: 500, section: U1}
  - {from: J1, to: P1.toe, length: 40, section: U2}
  - {from: P1.normal, to: J2, length: 40, section: U2}
  - {from: J2, to: J3, length: 400, section: U3}
  - {from: J3, to: P3.normal, length: 60, section: U4}
  - {from: P3.toe, to: J8, length: 40, section: U4}
  - {from: J8, to: UpEast, length: 400, section: U5}
  - {from: P3.reverse, to: J9, length: 30, section: U4}
  - {from: J9, to: D.toe, length: 10, section: Y1}
  - {from: D.reverse, to: J7, length: 10, section: Y1}
  - {from: J7, to: Siding, length: 200, section: Y2}
  - {from: DownEast, to: J4, length: 500, section: D1}
  - {from: J4, to: P2.toe, length: 40, section: D2}
  - {from: P2.normal, to: J5, length: 40, section: D2}
  - {from: J5, to: DownWest, length: 500, section: D3}
  - {from: P1.reverse, to: J6, length: 20, section: U2}
  - {from: J6, to: P2.reverse, length: 20, section: D2}
signals:
  A: {at: J1, from: U1}
  B: {at: J3, from: U3}
  C: {at: J4, from: D1}
  E: {at: J7, from: Y2}
