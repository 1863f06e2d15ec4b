tappet_folder(cli USES verify LIBRARIES nlohmann_json::nlohmann_json)

add_executable(tappet main.cpp)
target_link_libraries(tappet PRIVATE tappet_cli CLI11::CLI11)
target_compile_definitions(tappet PRIVATE TAPPET_VERSION="${PROJECT_VERSION}")
# Parsing arguments needs no speed, and CLI11 is slow to optimise.
target_compile_options(tappet PRIVATE -O0)
