tappet_folder(statecharts USES railway runtime)
