# Builds the WebAssembly modules. ../CMakeLists.txt runs this as a project of its own.
cmake_minimum_required(VERSION 3.25)
project(ptm_wasm LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXECUTABLE_SUFFIX .wasm)
cmake_path(SET root NORMALIZE "${CMAKE_CURRENT_SOURCE_DIR}/../..")

include_directories(shims "${root}")
foreach(folder IN LISTS PTM_HEADER_FOLDERS)
  # After the toolchain's, since the system's C library is there too.
  add_compile_options("SHELL:-idirafter ${folder}")
endforeach()
add_compile_definitions(NDEBUG HWY_COMPILE_ONLY_STATIC XXH_INLINE_ALL XXH_SIZE_OPT=2)
add_compile_options(-Oz -flto -msimd128 -mbulk-memory -mnontrapping-fptoint -ffp-contract=off
  -fignore-exceptions -fno-threadsafe-statics
  "SHELL:-include ${CMAKE_CURRENT_SOURCE_DIR}/shims/json_errors.h"
  -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${PTM_WERROR}>:-Werror>)
# Without -O, which would have clang run any wasm-opt that it finds.
add_link_options(-flto -mexec-model=reactor
  LINKER:--export=__stack_pointer,--stack-first,-z,stack-size=524288,--max-memory=2147483648)

# The linker drops what a module does not reach, such as the writers beside the readers.
list(TRANSFORM PTM_SOURCES PREPEND "${root}")
list(FILTER PTM_SOURCES EXCLUDE REGEX "/formats/(impostor/|common/(json|zstd).cpp)")
add_library(common OBJECT borrowed.cpp driver.cpp format.cpp host.cpp runtime.cpp ${PTM_SOURCES})
set_target_properties(common PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 16)

# Size comes first, but for the loops that take the time.
set(hot ${PTM_SOURCES})
list(FILTER hot INCLUDE REGEX "(kernels|context_tile_decode|rans_decoder|convert|spiht/(decode|known|picture|wavelet|v1/(decoder|significant))).cpp$")
set_source_files_properties(${hot} PROPERTIES COMPILE_OPTIONS -O2)

add_executable(ptm models.cpp $<TARGET_OBJECTS:common>)
add_executable(ptm-lossless lossless.cpp $<TARGET_OBJECTS:common>)
add_executable(ptm-rare rare.cpp $<TARGET_OBJECTS:common>)
add_executable(ptm-scene scenes.cpp $<TARGET_OBJECTS:common>)
