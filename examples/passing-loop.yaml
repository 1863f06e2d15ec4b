# The single-track station of Banci, Fantechi and Gnesi's paper on statecharts for interlockings: 8 routes, 2 points,
# 8 signals, 6 track circuits and the line either side. Reconstructed from the paper's text; ids and lengths are ours.
#
#             S7>    S1>            <S4    T3    S3>
#   West ---- LW ----|-- T1 --|- P1 -|-------------|- P2 -|-- T6 --|---- LE ---- East
#                               T2 \-|-------------|-/ T5         <S2    <S8
#                                   <S6    T4    S5>
tappet: 1
name: Passing loop

settings:
  line_speed: 80 km/h
  train_length: 100 m

line_ends: [West, East]
points: [P1, P2]

tracks:
  - {from: West, to: J1, length: 100 m, section: LW}
  - {from: J1, to: J2, length: 400 m, section: LW}
  - {from: J2, to: J3, length: 100 m, section: T1}
  - {from: J3, to: P1.toe, length: 20 m, section: T2}
  - {from: P1.normal, to: J4, length: 40 m, section: T2}
  - {from: P1.reverse, to: J5, length: 40 m, section: T2}
  - {from: J4, to: J6, length: 300 m, section: T3}
  - {from: J5, to: J7, length: 300 m, section: T4}
  - {from: J6, to: P2.normal, length: 40 m, section: T5}
  - {from: J7, to: P2.reverse, length: 40 m, section: T5}
  - {from: P2.toe, to: J8, length: 20 m, section: T5}
  - {from: J8, to: J9, length: 100 m, section: T6}
  - {from: J9, to: J10, length: 400 m, section: LE}
  - {from: J10, to: East, length: 100 m, section: LE}

signals:
  S1: {at: J2, from: LW}  # the home signals
  S2: {at: J9, from: LE}
  S3: {at: J6, from: T3}  # the starters of the main track
  S4: {at: J4, from: T3}
  S5: {at: J7, from: T4}  # the starters of the loop
  S6: {at: J5, from: T4}
  S7: {at: J1, from: West, repeats: S1}  # the distant signals
  S8: {at: J10, from: East, repeats: S2}
