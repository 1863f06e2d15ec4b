tappet_folder(verify USES faultinject)
