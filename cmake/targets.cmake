add_library(ptm_options INTERFACE)
target_include_directories(ptm_options INTERFACE "${PROJECT_SOURCE_DIR}")
target_compile_options(ptm_options INTERFACE
  -Wall -Wextra -Wconversion -Wshadow
  # Omitted members of a designated initialiser are value-initialised, which is what we mean.
  -Wno-missing-field-initializers
  # Fused multiply-adds would make the encoders' output depend on the processor.
  -ffp-contract=off
  $<$<BOOL:${PTM_WERROR}>:-Werror>)
# An executable loads only the shared libraries that it calls.
target_link_options(ptm_options INTERFACE LINKER:--as-needed)

# ptm_library(NAME SOURCES files... [PUBLIC targets...] [PRIVATE targets...]) makes ptm_NAME.
function(ptm_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(ptm_${name} STATIC ${ARG_SOURCES})
  target_link_libraries(ptm_${name} PUBLIC ptm_options ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# For static libraries that go into libptm too, which lets none of their functions be replaced.
function(ptm_for_shared_library)
  foreach(target IN LISTS ARGN)
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endforeach()
endfunction()
