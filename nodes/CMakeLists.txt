tappet_folder(nodes USES bus statecharts LIBRARIES nlohmann_json::nlohmann_json PkgConfig::sodium Threads::Threads)

file(GLOB panel CONFIGURE_DEPENDS monitor/panel/*.html monitor/panel/*.css monitor/panel/*.js monitor/panel/*.svg)
set(embed ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
add_custom_command(OUTPUT panel_assets.cpp DEPENDS ${panel} ${embed} VERBATIM
                   COMMAND ${CMAKE_COMMAND} "-DFILES=${panel}" -DOUTPUT=panel_assets.cpp -P ${embed})
target_sources(tappet_nodes PRIVATE panel_assets.cpp)

# These run a few times a second, away from the bus, and their libraries' templates are slow to optimise.
set_source_files_properties(monitor/bar_store.cpp monitor/web/api.cpp monitor/web/http.cpp
                            monitor/web/station_views.cpp PROPERTIES COMPILE_OPTIONS -Og)

if(TAPPET_SANITIZE STREQUAL thread AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Asio has fences, which ThreadSanitizer cannot see. That can cause a false report, but hides no race.
  set_property(SOURCE monitor/web/http.cpp APPEND PROPERTY COMPILE_OPTIONS -Wno-tsan)
endif()
