tappet_folder(runtime USES base)
target_link_libraries(tappet_runtime PUBLIC Boost::headers)
