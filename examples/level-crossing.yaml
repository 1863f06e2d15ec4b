# A road over a single line, with a signal on either side of it. The crossing has a short section of its own, so the
# road opens as soon as a train has passed, and the signals stand further from it than their overlaps reach.
#
#                      A>                  | |                  <B
#   West ----- TW ------|---- T1 ----|-- TX|-|--|---- T2 ----|------ TE ----- East
#                                          | | LC1
tappet: 1
name: Level crossing

settings:
  line_speed: 80 km/h
  crossing_warning: 6s
  closure_limit: 4m

line_ends: [West, East]

tracks:
  - {from: West, to: J1, length: 500 m, section: TW}
  - {from: J1, to: J2, length: 120 m, section: T1}
  - {from: J2, to: Road, length: 15 m, section: TX}
  - {from: Road, to: J3, length: 15 m, section: TX}
  - {from: J3, to: J4, length: 120 m, section: T2}
  - {from: J4, to: East, length: 500 m, section: TE}

signals:
  A: {at: J1, from: TW}
  B: {at: J4, from: TE}

level_crossings:
  LC1: {at: Road}
