# Two lines that share nothing, and a table that still lets only one be used at a time.
tappet: 1
line_ends: [A1, A2, B1, B2]
tracks:
  - {from: A1, to: J1, length: 500, section: T1}
  - {from: J1, to: A2, length: 500, section: T2}
  - {from: B1, to: J2, length: 500, section: T3}
  - {from: J2, to: B2, length: 500, section: T4}
signals:
  A: {at: J1, from: T1}
  B: {at: J2, from: T3}
routes:
  first: {entry: A, exit: A2, sections: [T2], conflicts: [second]}
  second: {entry: B, exit: B2, sections: [T4], conflicts: [first]}
