pkg_check_modules(libjxl REQUIRED IMPORTED_TARGET libjxl)
pkg_check_modules(libopenjp2 REQUIRED IMPORTED_TARGET libopenjp2)

add_library(ptm_bench_support STATIC measure.cpp mesh_peers.cpp openjpeg.cpp peers.cpp)
target_link_libraries(ptm_bench_support PUBLIC ptm_pack
  PRIVATE draco::draco PkgConfig::libjxl PkgConfig::libopenjp2 PkgConfig::libwebp)
target_compile_definitions(ptm_bench_support PRIVATE
  PTM_MESHOPT_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/meshopt.mjs")

foreach(name limits lossless lossy models solids)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE ptm_bench_support)
  set_target_properties(bench_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
endforeach()
add_executable(png_peer png_peer.cpp)
target_link_libraries(png_peer PRIVATE ptm_image)
add_executable(make_terrain make_terrain.cpp)
target_link_libraries(make_terrain PRIVATE ptm_test_support)
set_target_properties(make_terrain png_peer PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(bench_solids PRIVATE ptm_simd)
target_link_libraries(bench_limits PRIVATE ptm_test_support)
