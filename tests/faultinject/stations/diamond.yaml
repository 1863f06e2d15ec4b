# Two lines that cross. The tests also read it with a double slip in place of the diamond.
tappet: 1
line_ends: [West, East, North, South]
diamonds: [X]
tracks:
  - {from: West, to: J1, length: 500, section: W}
  - {from: J1, to: X.1, length: 30, section: Cross}
  - {from: X.2, to: J2, length: 30, section: Cross}
  - {from: J2, to: East, length: 300, section: E}
  - {from: North, to: J3, length: 500, section: N}
  - {from: J3, to: X.3, length: 30, section: Cross}
  - {from: X.4, to: J4, length: 30, section: Cross}
  - {from: J4, to: South, length: 300, section: S}
signals:
  A: {at: J1, from: W}
  B: {at: J3, from: N}
