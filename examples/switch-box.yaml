# A local line for `--model switch-box`: a single track from West to East, with a passing loop and a level crossing.
# Under that model the signals are unlit marker boards, and there is a switch box at each end, at each point and at
# the crossing.
#
#              W>        <A1   Main   B1>
#   West -- LW --|-- P1 --|-------------|-- P2 --|-- LC --|-- LE -- East
#                  JW   \-|-------------|-/   JE    Road   <E
#                        <A2   Loop   B2>
tappet: 1
name: Local line

settings:
  line_speed: 60 km/h
  train_length: 60 m

line_ends: [West, East]
points: [P1, P2]
level_crossings:
  LC: {at: [J8]}

tracks:
  - {from: West, to: J1, length: 400 m, section: LW}
  - {from: J1, to: P1.toe, length: 30 m, section: JW}
  - {from: P1.normal, to: J2, length: 40 m, section: JW}
  - {from: P1.reverse, to: J3, length: 40 m, section: JW}
  - {from: J2, to: J4, length: 200 m, section: Main}
  - {from: J3, to: J5, length: 200 m, section: Loop}
  - {from: J4, to: P2.normal, length: 40 m, section: JE}
  - {from: J5, to: P2.reverse, length: 40 m, section: JE}
  - {from: P2.toe, to: J7, length: 30 m, section: JE}
  - {from: J7, to: J8, length: 30 m, section: Road}
  - {from: J8, to: J9, length: 60 m, section: Road}
  - {from: J9, to: East, length: 400 m, section: LE}

signals:
  W: {at: J1, from: LW}
  E: {at: J9, from: LE}
  A1: {at: J2, from: Main}
  A2: {at: J3, from: Loop}
  B1: {at: J4, from: Main}
  B2: {at: J5, from: Loop}
