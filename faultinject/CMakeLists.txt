tappet_folder(faultinject USES nodes)
