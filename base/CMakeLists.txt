tappet_folder(base)
target_link_libraries(tappet_base PUBLIC fmt::fmt)
