# The baselines that Tappet is measured against. bench/run builds them.
add_executable(bare_bus EXCLUDE_FROM_ALL bare_bus.cpp)
target_link_libraries(bare_bus PRIVATE tappet_nodes PkgConfig::zmq)

add_executable(bare_chart EXCLUDE_FROM_ALL bare_chart.cpp)
target_link_libraries(bare_chart PRIVATE tappet_runtime)

add_executable(whole_proof EXCLUDE_FROM_ALL whole_proof.cpp)
target_link_libraries(whole_proof PRIVATE tappet_verify)

add_custom_target(baselines DEPENDS bare_bus bare_chart whole_proof)
