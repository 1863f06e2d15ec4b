# One road with lights alone over two tracks, each signalled one way.
tappet: 1
line_ends: [UpWest, UpEast, DownWest, DownEast]
tracks:
  - {from: UpWest, to: U1, length: 500 m, section: UA}
  - {from: U1, to: U2, length: 120 m, section: UB}
  - {from: U2, to: UpRoad, length: 15 m, section: UX}
  - {from: UpRoad, to: U3, length: 15 m, section: UX}
  - {from: U3, to: UpEast, length: 300 m, section: UC}
  - {from: DownEast, to: D1, length: 500 m, section: DA}
  - {from: D1, to: D2, length: 120 m, section: DB}
  - {from: D2, to: DownRoad, length: 15 m, section: DX}
  - {from: DownRoad, to: D3, length: 15 m, section: DX}
  - {from: D3, to: DownWest, length: 300 m, section: DC}
signals:
  U: {at: U1, from: UA}
  D: {at: D1, from: DA}
level_crossings:
  Lane: {at: [UpRoad, DownRoad], barriers: false}
