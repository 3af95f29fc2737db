# Everything comes from the system; ./run lists the Debian packages.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(CLI11 REQUIRED)
find_package(GIF REQUIRED)
find_package(TBB REQUIRED)
find_package(embree 3 REQUIRED)
find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)

foreach(module assimp draco epoxy glfw3 imgui libcurl libhwy libjpeg libmicrohttpd libpng
               libutf8proc libwebp libxxhash libzstd)
  pkg_check_modules(${module} REQUIRED IMPORTED_TARGET ${module})
endforeach()
