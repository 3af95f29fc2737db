# Everything comes from the system; ./run lists the Debian packages.
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(nlohmann_json REQUIRED)
set(modules libhwy libxxhash libzstd)

if(NOT PTM_DECODERS_ONLY)
  find_package(Threads REQUIRED)
  find_package(CLI11 REQUIRED)
  find_package(GIF REQUIRED)
  find_package(TBB REQUIRED)
  find_package(draco REQUIRED)
  # Version 3 or 4.
  find_package(embree REQUIRED)
  find_package(meshoptimizer REQUIRED)
  list(APPEND modules
    assimp epoxy expat glfw3 imgui libavif libcurl libjpeg libmicrohttpd libpng libtiff-4>=4.5
    libutf8proc libwebp minizip stb)
endif()

foreach(module IN LISTS modules)
  string(REGEX REPLACE ">=.*" "" name "${module}")
  pkg_check_modules(${name} REQUIRED IMPORTED_TARGET ${module})
endforeach()

# libavif is loaded when it is needed, by the name of the version that we are built for.
if(NOT PTM_DECODERS_ONLY)
  list(GET libavif_LINK_LIBRARIES 0 avif_file)
  file(REAL_PATH "${avif_file}" avif_file)
  string(REGEX MATCH "libavif\\.so\\.([0-9]+)" PTM_AVIF_LIBRARY "${avif_file}")
  set(PTM_AVIF_PACKAGE "libavif${CMAKE_MATCH_1}")
endif()
