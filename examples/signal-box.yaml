# The five-resource network of Basagiannis and Katsaros's paper on distributed signal boxes, as a one-way circle. Rxy
# runs from node x to node y. Node 1 is a split, and node 3 a join with a signal on each side. The paper gives the
# graph; lengths, speeds, and the points with their track circuits are ours. Work it with --model signal-box.
#
#                     R12   N2>   R23   N3a>
#                   /--------|-----------|--\
#       N1>    P1  /        R13        N3b>  \  P3
#    /---|----------------------------------|-------\
#    |       T1                               T3    |
#    \-------------- R41 ------|------- R34 --------/
#                             <N4
tappet: 1
name: Five resources

settings:
  line_speed: 60 km/h
  train_length: 80 m
  overlap: 0 m  # a box controls no track beyond the next signal

points:
  P1: {xy: [160, 80]}
  P3: {xy: [720, 80]}
joints:
  J1: {xy: [100, 80]}
  J12: {xy: [240, 0]}
  J13: {xy: [240, 80]}
  J2: {xy: [440, 0]}
  J23: {xy: [640, 0]}
  J31: {xy: [640, 80]}
  J34: {xy: [780, 80]}
  J4: {xy: [440, 200]}

tracks:
  - {from: J1, to: P1.toe, length: 20 m, section: T1}
  - {from: P1.reverse, to: J12, length: 40 m, section: T1}
  - {from: P1.normal, to: J13, length: 40 m, section: T1}
  - {from: J12, to: J2, length: 250 m, section: R12}
  - {from: J2, to: J23, length: 250 m, section: R23}
  - {from: J13, to: J31, length: 450 m, section: R13}
  - {from: J23, to: P3.reverse, length: 40 m, section: T3}
  - {from: J31, to: P3.normal, length: 40 m, section: T3}
  - {from: P3.toe, to: J34, length: 20 m, section: T3}
  - {from: J34, to: J4, length: 350 m, section: R34, bends: [[840, 80], [880, 120], [880, 160], [840, 200]]}
  - {from: J4, to: J1, length: 350 m, section: R41, bends: [[40, 200], [0, 160], [0, 120], [40, 80]]}

signals:
  N1: {at: J1, from: R41}
  N2: {at: J2, from: R12}
  N3a: {at: J23, from: R23}
  N3b: {at: J31, from: R13}
  N4: {at: J4, from: R34}

trains: [N1, N3a]
