# The station of the tutorial: a single line, with a bay platform off it.
#
#                   A>            <B
#   West --- Line ---|--- P1 ---|--- Main --- East
#                         T1 \--|--- Platform ---] Bay
#                                 <C
tappet: 1
name: Junction

line_ends: [West, East]
buffer_stops: [Bay]
points: [P1]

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
