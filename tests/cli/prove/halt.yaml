tappet: 1
name: Halt
line_ends: [West]
buffer_stops: [Dock, Siding]
points: [P]
tracks:
  - {from: West, to: J1, length: 600 m, section: L}
  - {from: J1, to: P.toe, length: 50 m, section: T}
  - {from: P.normal, to: J2, length: 50 m, section: T}
  - {from: P.reverse, to: J3, length: 50 m, section: T}
  - {from: J2, to: Dock, length: 300 m, section: A}
  - {from: J3, to: Siding, length: 300 m, section: B}
signals:
  S: {at: J1, from: L}
