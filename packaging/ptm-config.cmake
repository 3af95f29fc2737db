# Gives ptm::ptm, the decoding library, and each tool as a target such as ptm::ptm-pack.
#
#   ptm_add_textures(NAME SOURCES image-or-folder... [OUTPUT folder] [LOSSY] [OPTIONS flag...])
#   ptm_add_model(NAME SOURCE model [OUTPUT file] [OPTIONS flag...])
#   ptm_add_scene(NAME SOURCE scene [OUTPUT folder] [OPTIONS flag...])
#
# Each adds the target NAME to the default build. Sources are relative to the current source folder,
# where the tool runs. Outputs are relative to the current binary folder, and are by default NAME,
# NAME.ptmodel and NAME.scene. The target's property PTM_OUTPUT has the full path.

include("${CMAKE_CURRENT_LIST_DIR}/ptm-targets.cmake")

cmake_policy(PUSH)
cmake_policy(VERSION 3.21...3.25)

# Reads the caller's ARG_OUTPUT and ARG_OPTIONS. `proof` is what shows that the work is done: a path
# to append to the output's, or STAMP.
function(_ptm_add name tool sources default_output proof)
  if(ARG_UNPARSED_ARGUMENTS OR NOT sources)
    message(FATAL_ERROR "${name}: give its sources, and only the keywords that ptm-config.cmake lists")
  endif()
  if(NOT TARGET ptm::${tool})
    message(FATAL_ERROR "${name}: ptm was installed without its tools")
  endif()
  if(NOT ARG_OUTPUT)
    set(ARG_OUTPUT "${default_output}")
  endif()
  cmake_path(ABSOLUTE_PATH ARG_OUTPUT BASE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  set(inputs "")
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    list(APPEND inputs "${source}")
  endforeach()

  set(notes "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}.ptm")
  set(output "${ARG_OUTPUT}")
  set(target "${ARG_OUTPUT}${proof}")
  set(stamping "")
  if(proof STREQUAL "STAMP")
    string(APPEND output "/")
    set(target "${notes}.stamp")
    set(stamping COMMAND "${CMAKE_COMMAND}" -E touch "${target}")
  endif()
  add_custom_command(OUTPUT "${target}"
    COMMAND ptm::${tool} ${inputs} -o "${output}" ${ARG_OPTIONS}
      --depfile "${notes}.d" --depfile-target "${target}" --depfile-for-cmake
    ${stamping}
    DEPENDS ptm::${tool}
    DEPFILE "${notes}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "${tool} ${name}"
    VERBATIM)
  add_custom_target(${name} ALL DEPENDS "${target}")
  set_target_properties(${name} PROPERTIES PTM_OUTPUT "${ARG_OUTPUT}")
endfunction()

function(ptm_add_textures name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "LOSSY" "OUTPUT" "SOURCES;OPTIONS")
  set(tool ptm-encode)
  if(ARG_LOSSY)
    set(tool ptm-spiht)
  endif()
  _ptm_add(${name} ${tool} "${ARG_SOURCES}" "${name}" STAMP)
endfunction()

function(ptm_add_model name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "SOURCE;OUTPUT" "OPTIONS")
  _ptm_add(${name} ptm-pack "${ARG_SOURCE}" "${name}.ptmodel" "")
endfunction()

function(ptm_add_scene name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "SOURCE;OUTPUT" "OPTIONS")
  _ptm_add(${name} ptm-build "${ARG_SOURCE}" "${name}.scene" "/scene.json")
endfunction()

cmake_policy(POP)
