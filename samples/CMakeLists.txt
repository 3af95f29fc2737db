add_executable(make-museum
  museum/building.cpp museum/furnishings.cpp museum/lighting.cpp museum/main.cpp
  museum/paintings.cpp museum/surfaces.cpp museum/tour.cpp museum/workshop.cpp)
target_link_libraries(make-museum PRIVATE ptm_cells ptm_cli)

# A project of its own, built here too so that it is compiled and linted with the rest.
foreach(program walk watch)
  add_executable(${program} c/${program}.c)
  target_link_libraries(${program} PRIVATE ptm::ptm ptm_options)
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
endforeach()
