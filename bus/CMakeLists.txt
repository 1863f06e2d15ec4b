tappet_folder(bus USES base LIBRARIES PkgConfig::sodium PkgConfig::zmq)
