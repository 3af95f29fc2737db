# The browser's files, which go to share/ptm/web in the build folder as they do when installed.

# What runs in the modules, for the linters.
add_library(ptm_wasm_sources OBJECT EXCLUDE_FROM_ALL
  wasm/borrowed.cpp wasm/driver.cpp wasm/format.cpp wasm/host.cpp wasm/lossless.cpp wasm/models.cpp
  wasm/rare.cpp wasm/runtime.cpp wasm/scenes.cpp)
target_link_libraries(ptm_wasm_sources PRIVATE ptm_client)
set_target_properties(ptm_wasm_sources PROPERTIES UNITY_BUILD OFF)

find_program(PTM_NODE node)
find_program(PTM_WASM_COMPILER clang++-19)
set(lacking "")
if(NOT PTM_NODE)
  list(APPEND lacking "Node.js")
endif()
if(NOT EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/node_modules/esbuild")
  list(APPEND lacking "the packages that `npm ci` installs in web/")
endif()
file(CONFIGURE OUTPUT probe.cpp CONTENT "#include <string>\nint main() { return std::to_string(0).empty(); }")
execute_process(COMMAND "${PTM_WASM_COMPILER}" --target=wasm32-wasi -fno-exceptions probe.cpp
  WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}" RESULT_VARIABLE probe OUTPUT_QUIET ERROR_QUIET)
if(NOT probe EQUAL 0)
  list(APPEND lacking "clang 19 with its WASI libraries")
endif()
if(lacking)
  list(JOIN lacking ", " lacking)
  message(WARNING "The browser's files are left out, so ptm-page will not work and ptm-serve will "
    "have no page. They need ${lacking}; `./run build` installs all that.")
  return()
endif()

set(sources "")
foreach(target ptm_decoders ptm_geometry ptm_client)
  get_target_property(own ${target} SOURCES)
  get_target_property(folder ${target} SOURCE_DIR)
  cmake_path(GET folder FILENAME folder)
  list(TRANSFORM own PREPEND "${folder}/")
  list(APPEND sources ${own})
endforeach()
set(header_folders ${libhwy_INCLUDEDIR} ${libxxhash_INCLUDEDIR})
foreach(target glm::glm nlohmann_json::nlohmann_json)
  get_target_property(own ${target} INTERFACE_INCLUDE_DIRECTORIES)
  if(own)
    list(APPEND header_folders ${own})
  endif()
endforeach()

set(wasm "${CMAKE_CURRENT_BINARY_DIR}/wasm")
set(modules
  "${wasm}/ptm.wasm" "${wasm}/ptm-lossless.wasm" "${wasm}/ptm-rare.wasm" "${wasm}/ptm-scene.wasm")
include(ExternalProject)
ExternalProject_Add(wasm SOURCE_DIR "${CMAKE_CURRENT_SOURCE_DIR}/wasm" BINARY_DIR "${wasm}"
  CMAKE_CACHE_ARGS
    -DCMAKE_SYSTEM_NAME:STRING=Generic -DCMAKE_TRY_COMPILE_TARGET_TYPE:STRING=STATIC_LIBRARY
    "-DCMAKE_CXX_COMPILER:FILEPATH=${PTM_WASM_COMPILER}" -DCMAKE_CXX_COMPILER_TARGET:STRING=wasm32-wasi
    -DCMAKE_CXX_FLAGS:STRING= -DCMAKE_EXE_LINKER_FLAGS:STRING= -DPTM_WERROR:BOOL=${PTM_WERROR}
    "-DPTM_SOURCES:STRING=${sources}" "-DPTM_HEADER_FOLDERS:STRING=${header_folders}"
  BUILD_ALWAYS ON BUILD_BYPRODUCTS ${modules} INSTALL_COMMAND "" LOG_CONFIGURE ON LOG_OUTPUT_ON_FAILURE ON)

set(out "${PROJECT_BINARY_DIR}/share/ptm/web")
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  # Inlining would make the module shorter but its gzipped form longer.
  add_custom_command(OUTPUT "${out}/${name}" DEPENDS wasm "${module}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${out}"
    COMMAND "${PTM_NODE}" "${CMAKE_CURRENT_SOURCE_DIR}/node_modules/binaryen/bin/wasm-opt" -Oz
      --one-caller-inline-max-function-size=30 --low-memory-unused --zero-filled-memory
      --strip-debug --strip-producers --strip-target-features "${module}" -o "${out}/${name}"
    VERBATIM)
  list(APPEND optimised "${out}/${name}")
endforeach()

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS src/* package/*)
add_custom_command(OUTPUT "${out}/ptm-three.js" DEPENDS build.js package-lock.json ${scripts} ${optimised}
  COMMAND "${PTM_NODE}" build.js "${out}" "${PROJECT_VERSION}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" COMMENT "Bundling the browser's files" VERBATIM)
add_custom_target(web ALL DEPENDS "${out}/ptm-three.js")
install(DIRECTORY "${out}/" DESTINATION "${CMAKE_INSTALL_DATADIR}/ptm/web")
