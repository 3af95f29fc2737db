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
    assimp epoxy glfw3 imgui libcurl libjpeg libmicrohttpd libpng libutf8proc libwebp stb)
endif()

foreach(module IN LISTS modules)
  pkg_check_modules(${module} REQUIRED IMPORTED_TARGET ${module})
endforeach()
