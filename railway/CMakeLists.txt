tappet_folder(railway USES base LIBRARIES yaml-cpp pugixml::pugixml nlohmann_json::nlohmann_json)
