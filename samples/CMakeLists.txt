add_executable(make-museum
  museum/building.cpp museum/furnishings.cpp museum/lighting.cpp museum/main.cpp
  museum/paintings.cpp museum/surfaces.cpp museum/tour.cpp museum/workshop.cpp)
target_link_libraries(make-museum PRIVATE ptm_cells ptm_cli)

# A project of its own, built here too so that it is compiled and linted with the rest.
add_executable(watch c/watch.c)
target_link_libraries(watch PRIVATE ptm::ptm ptm_options)
set_target_properties(watch PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
