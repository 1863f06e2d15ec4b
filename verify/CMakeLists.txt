tappet_folder(verify USES faultinject LIBRARIES Threads::Threads)
