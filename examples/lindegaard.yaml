# The ten-signal station of Lindegaard, Viuf and Haxthausen's paper on modelling interlockings. Reconstructed from the
# paper's text, which names the routes A-D, F-D (over p1 and p2, into the lower track), E-C and C-B. The rest of the
# plan, and every length, is ours. As in the paper, a route has no overlap and is held until its train has left it.
#
#            A> <B                         <C   upper   H>
#   North -----|----|--- p1 ---|--- p2 ----|------------|---- p3 ---|----|----- East
#   South -----|----|---/             \----|------------|----/         J> <E
#            F> <G                         <I   lower   D>
tappet: 1
name: Lindegaard's station

settings:
  overlap: 0 m
  release: whole_route

line_ends: [North, South, East]
points: [p1, p2, p3]

tracks:
  - {from: North, to: j1, length: 500 m, section: north_line}
  - {from: j1, to: j2, length: 150 m, section: north_entry}
  - {from: j2, to: p1.normal, length: 50 m, section: junction1}
  - {from: South, to: j3, length: 500 m, section: south_line}
  - {from: j3, to: j4, length: 150 m, section: south_entry}
  - {from: j4, to: p1.reverse, length: 50 m, section: junction1}
  - {from: p1.toe, to: j5, length: 30 m, section: junction1}
  - {from: j5, to: p2.toe, length: 30 m, section: junction2}
  - {from: p2.normal, to: j6, length: 50 m, section: junction2}
  - {from: p2.reverse, to: j7, length: 50 m, section: junction2}
  - {from: j6, to: j8, length: 400 m, section: upper}
  - {from: j7, to: j9, length: 400 m, section: lower}
  - {from: j8, to: p3.normal, length: 50 m, section: junction3}
  - {from: j9, to: p3.reverse, length: 50 m, section: junction3}
  - {from: p3.toe, to: j10, length: 30 m, section: junction3}
  - {from: j10, to: j11, length: 150 m, section: east_entry}
  - {from: j11, to: East, length: 500 m, section: east_line}

signals:
  A: {at: j1, from: north_line}
  B: {at: j1, from: north_entry}
  C: {at: j6, from: upper}
  D: {at: j9, from: lower}
  E: {at: j11, from: east_line}
  F: {at: j3, from: south_line}
  G: {at: j3, from: south_entry}
  H: {at: j8, from: upper}
  I: {at: j7, from: lower}
  J: {at: j11, from: east_entry}
