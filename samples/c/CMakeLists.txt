cmake_minimum_required(VERSION 3.21)
project(samples C)

find_package(ptm REQUIRED)
foreach(program walk watch)
  add_executable(${program} ${program}.c)
  target_link_libraries(${program} PRIVATE ptm::ptm)
endforeach()
