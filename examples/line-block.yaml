# Two passing loops, Aston and Bywater, joined by a two-way line of three blocks. See docs/line-block.md.
#
#           A1>      <A4  AM  A3>          K1>        K3>        B1>      <B4  BM  B3>
#   West -LW-|- AW -|-----------|- AE -|-- L1 --|-- L2 --|-- L3 --|- BW -|-----------|- BE -|-LE- East
#                 \-|-----------|-/   <A2      <K2      <K4            \-|-----------|-/   <B2
#                    <A6  AL  A5>                                         <B6  BL  B5>
tappet: 1
name: Aston to Bywater

line_ends: [West, East]
points: [PA1, PA2, PB1, PB2]

tracks:
  - {from: West, to: JA1, length: 400 m, section: LW}
  - {from: JA1, to: PA1.toe, length: 60 m, section: AW}
  - {from: PA1.normal, to: JA2, length: 40 m, section: AW}
  - {from: PA1.reverse, to: JA3, length: 40 m, section: AW}
  - {from: JA2, to: JA4, length: 250 m, section: AM}
  - {from: JA3, to: JA5, length: 250 m, section: AL}
  - {from: JA4, to: PA2.normal, length: 40 m, section: AE}
  - {from: JA5, to: PA2.reverse, length: 40 m, section: AE}
  - {from: PA2.toe, to: JA6, length: 60 m, section: AE}

  - {from: JA6, to: C1, length: 600 m, section: L1}
  - {from: C1, to: C2, length: 600 m, section: L2}
  - {from: C2, to: JB1, length: 600 m, section: L3}

  - {from: JB1, to: PB1.toe, length: 60 m, section: BW}
  - {from: PB1.normal, to: JB2, length: 40 m, section: BW}
  - {from: PB1.reverse, to: JB3, length: 40 m, section: BW}
  - {from: JB2, to: JB4, length: 250 m, section: BM}
  - {from: JB3, to: JB5, length: 250 m, section: BL}
  - {from: JB4, to: PB2.normal, length: 40 m, section: BE}
  - {from: JB5, to: PB2.reverse, length: 40 m, section: BE}
  - {from: PB2.toe, to: JB6, length: 60 m, section: BE}
  - {from: JB6, to: East, length: 400 m, section: LE}

signals:
  A1: {at: JA1, from: LW}
  A2: {at: JA6, from: L1}  # Aston's home signal from the line
  A3: {at: JA4, from: AM}
  A4: {at: JA2, from: AM}
  A5: {at: JA5, from: AL}
  A6: {at: JA3, from: AL}

  K1: {at: C1, from: L1}  # the block signals of control points C1 and C2
  K2: {at: C1, from: L2}
  K3: {at: C2, from: L2}
  K4: {at: C2, from: L3}

  B1: {at: JB1, from: L3}  # Bywater's home signal from the line
  B2: {at: JB6, from: LE}
  B3: {at: JB4, from: BM}
  B4: {at: JB2, from: BM}
  B5: {at: JB5, from: BL}
  B6: {at: JB3, from: BL}

lines:
  AB: {blocks: [L1, L2, L3]}
