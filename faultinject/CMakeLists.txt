tappet_folder(faultinject USES nodes LIBRARIES nlohmann_json::nlohmann_json Threads::Threads)
