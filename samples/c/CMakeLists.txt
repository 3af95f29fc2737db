cmake_minimum_required(VERSION 3.21)
project(watch C)

find_package(ptm REQUIRED)
add_executable(watch watch.c)
target_link_libraries(watch PRIVATE ptm::ptm)
