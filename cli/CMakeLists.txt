tappet_folder(cli USES verify LIBRARIES nlohmann_json::nlohmann_json)

add_executable(tappet main.cpp)
target_link_libraries(tappet PRIVATE tappet_cli CLI11::CLI11)
target_compile_definitions(tappet_cli PRIVATE TAPPET_VERSION="${PROJECT_VERSION}")
# Parsing arguments needs no speed, and CLI11 is slow to optimise.
target_compile_options(tappet PRIVATE -O0)

# The program writes its own man page and completions.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
add_custom_command(TARGET tappet POST_BUILD WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/share VERBATIM
                   COMMAND tappet manual > tappet.1
                   COMMAND gzip --force --best --no-name tappet.1
                   COMMAND tappet completion bash > tappet
                   COMMAND tappet completion zsh > _tappet)
