find_library(CADICAL_LIBRARY cadical REQUIRED)

tappet_folder(verify USES faultinject LIBRARIES Threads::Threads ${CADICAL_LIBRARY})
