tappet_folder(nodes USES bus statecharts)
