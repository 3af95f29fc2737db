add_executable(make-museum
  museum/building.cpp museum/furnishings.cpp museum/lighting.cpp museum/main.cpp
  museum/paintings.cpp museum/surfaces.cpp museum/tour.cpp museum/workshop.cpp)
target_link_libraries(make-museum PRIVATE ptm_cells ptm_cli ptm_view)
