cmake_minimum_required(VERSION 3.25)
project(ground_frame LANGUAGES CXX)

find_package(tappet 0.1 REQUIRED)

add_executable(ground_frame ground_frame.cpp)
target_link_libraries(ground_frame PRIVATE tappet::runtime tappet::bus)
