# A many-to-many link, made of a join and a split, with line ends, a bay, a distant signal and a diamond.
#
#   North -- LN --A>--\            /-- Up ---C>--\ /-- Out -- East
#                      P1 -- T2 -- P2             X
#   South -- LS --B>--/            \-- Down -D>--/ \-- Bay --| Stop
tappet: 1
name: Two to two
settings: {overlap: 0 m}
line_ends: [North, South, East]
buffer_stops: [Stop]
points: [P1, P2]
diamonds: [X]
tracks:
  - {from: North, to: J0, length: 100 m, section: LN}
  - {from: J0, to: J1, length: 400 m, section: LN}
  - {from: South, to: J2, length: 500 m, section: LS}
  - {from: J1, to: P1.normal, length: 40 m, section: T1}
  - {from: J2, to: P1.reverse, length: 40 m, section: T1}
  - {from: P1.toe, to: J3, length: 20 m, section: T1}
  - {from: J3, to: J4, length: 150 m, section: T2}
  - {from: J4, to: P2.toe, length: 20 m, section: T3}
  - {from: P2.normal, to: J5, length: 40 m, section: T3}
  - {from: P2.reverse, to: J6, length: 40 m, section: T3}
  - {from: J5, to: J7, length: 80 m, section: Up1}
  - {from: J7, to: J8, length: 200 m, section: Up}
  - {from: J6, to: J9, length: 280 m, section: Down}
  - {from: J8, to: X.1, length: 30 m, section: TX}
  - {from: J9, to: X.3, length: 30 m, section: TX}
  - {from: X.2, to: J10, length: 30 m, section: TX}
  - {from: X.4, to: J11, length: 30 m, section: TX}
  - {from: J10, to: Stop, length: 200 m, section: Bay}
  - {from: J11, to: East, length: 200 m, section: Out}
signals:
  A: {at: J1, from: LN}
  B: {at: J2, from: LS}
  C: {at: J8, from: Up}
  D: {at: J9, from: Down}
  AR: {at: J0, from: North, repeats: A}
trains: [A, B, C]
