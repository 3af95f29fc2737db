# cmake -DROOT=FOLDER -P check_layers.cmake fails if a file includes from a later folder than its own,
# or if one that goes into the C library or the browser includes threads, a clock or files.
cmake_minimum_required(VERSION 3.25)

set(layers
  formats/common formats/entropy formats/ptm formats/spiht formats/texture formats/pmesh
  formats/gltf formats/model formats/cells formats/scene formats/impostor
  lib/geometry lib/client web api
  lib/base lib/image lib/asset lib/import lib/assimp lib/batch lib/cli lib/simplify lib/cells
  lib/solid lib/render lib/coverage lib/quality lib/transport lib/serve lib/impostor lib/view
  lib/inspect lib/pack lib/build lib/verify
  cmd samples tests)
list(FIND layers api last_embedded)
set(system_services "chrono|condition_variable|cstdio|ctime|curl/.*|filesystem|fstream|future|iostream|mutex|tbb/.*|thread")

function(layer_of path result)
  string(REGEX MATCH "^(formats/|lib/)?[^/]+" folder "${path}")
  list(FIND layers "${folder}" number)
  set(${result} ${number} PARENT_SCOPE)
endfunction()

foreach(top formats api lib web/wasm cmd samples)
  file(GLOB_RECURSE files RELATIVE "${ROOT}" "${ROOT}/${top}/*.h" "${ROOT}/${top}/*.cpp")
  foreach(file IN LISTS files)
    layer_of("${file}" own)
    file(STRINGS "${ROOT}/${file}" services REGEX "^#include <(${system_services})>")
    if(services AND own LESS_EQUAL last_embedded)
      message(SEND_ERROR "${file} may not have ${services}: see cmake/check_layers.cmake")
    endif()
    file(STRINGS "${ROOT}/${file}" lines REGEX "^#include \"")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^#include \"([^\"]*).*" "\\1" header "${line}")
      layer_of("${header}" other)
      if(other EQUAL -1 OR other GREATER own)
        message(SEND_ERROR "${file} may not include ${header}: see cmake/check_layers.cmake")
      endif()
    endforeach()
  endforeach()
endforeach()
