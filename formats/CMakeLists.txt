# Highway's portable target has the same operations as the vector ones, unlike its scalar one.
# Highway avoids it under GCC 12.2 for a fault in vectorised MulHigh, which nothing here calls.
add_library(ptm_simd INTERFACE)
target_compile_definitions(ptm_simd INTERFACE HWY_BROKEN_EMU128=0
  # Rows are laid out for vectors whose size is known when compiling.
  "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV|HWY_SSSE3)")
target_link_libraries(ptm_simd INTERFACE PkgConfig::libhwy)

# These include themselves once for each SIMD target.
set_source_files_properties(
  entropy/rans_decoder.cpp entropy/rans_encoder.cpp ptm/kernels.cpp ptm/moments.cpp
  spiht/kernels.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Most of these files' compile time is the JSON library's header, so they go several at a time.
set(gltf
  gltf/accessor.cpp gltf/check.cpp gltf/document.cpp gltf/graph.cpp gltf/materials.cpp
  gltf/member.cpp gltf/pose.cpp gltf/primitive.cpp gltf/writer.cpp)
set(model
  model/assembler.cpp model/block.cpp model/decode.cpp model/description.cpp
  model/file_decoder.cpp model/finish.cpp model/manifest.cpp model/part.cpp model/part_data.cpp
  model/units.cpp)
set_source_files_properties(${gltf} PROPERTIES UNITY_GROUP gltf)
set_source_files_properties(${model} PROPERTIES UNITY_GROUP model)

ptm_library(decoders
  SOURCES
    common/bits.cpp common/bytes.cpp common/container.cpp common/convert.cpp common/error.cpp
    common/hash.cpp common/image.cpp common/json.cpp common/limits.cpp common/material_json.cpp
    common/pages.cpp common/scratch.cpp common/used_samples.cpp common/zstd.cpp
    cells/cells.cpp cells/links.cpp cells/tree.cpp
    impostor/database.cpp impostor/mesh.cpp impostor/messages.cpp impostor/update.cpp
    ${gltf} ${model}
    pmesh/decode.cpp pmesh/predict.cpp pmesh/records.cpp pmesh/star.cpp pmesh/surface.cpp
    scene/catalogue.cpp scene/map.cpp scene/names.cpp scene/pack.cpp scene/page.cpp scene/piece.cpp
    scene/root.cpp scene/stand_in.cpp
    spiht/bands.cpp spiht/coding.cpp spiht/contexts.cpp spiht/decode.cpp spiht/header.cpp
    spiht/kernels.cpp spiht/known.cpp spiht/picture.cpp spiht/wavelet.cpp spiht/v1/decoder.cpp
    spiht/v1/significant.cpp texture/prefix_decoder.cpp texture/texture.cpp
    entropy/rans_decoder.cpp entropy/tables.cpp
    ptm/context_tile_decode.cpp ptm/decode.cpp ptm/fields.cpp ptm/header.cpp ptm/kernels.cpp
    ptm/copies_decode.cpp ptm/loose_pixels.cpp
    ptm/predicted_tile_decode.cpp ptm/pyramid.cpp ptm/raw_level.cpp ptm/repeats.cpp ptm/taps.cpp
    ptm/tile_model.cpp ptm/tiles.cpp ptm/zstd_tile.cpp
  PUBLIC fmt::fmt glm::glm nlohmann_json::nlohmann_json
  PRIVATE ptm_simd PkgConfig::libxxhash PkgConfig::libzstd)
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(ptm_decoders PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endif()
ptm_for_shared_library(ptm_decoders)

if(PTM_DECODERS_ONLY)
  return()
endif()

ptm_library(encoders
  SOURCES
    pmesh/encode.cpp pmesh/quantise.cpp
    spiht/coefficients.cpp spiht/emphasis.cpp spiht/encode.cpp spiht/stream_encoder.cpp
    spiht/transform.cpp spiht/v1/encoder.cpp
    entropy/fit_tables.cpp entropy/rans_encoder.cpp
    ptm/context_estimate.cpp ptm/context_tile_encode.cpp ptm/encode.cpp ptm/fit_filters.cpp
    ptm/copies_encode.cpp ptm/least_squares.cpp ptm/moments.cpp ptm/predicted_tile_encode.cpp
  PUBLIC ptm_decoders
  PRIVATE ptm_simd)
