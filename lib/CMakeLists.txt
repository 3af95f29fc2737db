# Most of the compile time here is headers, so a library's files are compiled several at a time.
set(CMAKE_UNITY_BUILD ON)

ptm_library(geometry
  SOURCES
    geometry/camera.cpp geometry/placement.cpp geometry/poser.cpp
  PUBLIC ptm_decoders)

ptm_library(client
  SOURCES
    client/budget.cpp client/cache.cpp client/candidates.cpp client/file_client.cpp
    client/geometry.cpp client/geometry_store.cpp client/link_meter.cpp client/lod_cut.cpp
    client/model_client.cpp client/model_detail.cpp client/packed_texture.cpp client/policy.cpp
    client/prefix_download.cpp client/priorities.cpp client/request_queue.cpp client/runs.cpp
    client/scene_client.cpp client/scene_fetcher.cpp client/screen_error.cpp
    client/shown_stand_ins.cpp client/stand_in_mesh.cpp client/stand_in_store.cpp
    client/texture_levels.cpp client/texture_store.cpp client/visible_set.cpp
  PUBLIC ptm_geometry)

ptm_for_shared_library(ptm_geometry ptm_client)

# The C library needs no more.
if(PTM_DECODERS_ONLY)
  return()
endif()

ptm_library(base
  SOURCES
    base/error.cpp base/files.cpp base/interrupt.cpp base/json.cpp base/parallel.cpp
    base/staging.cpp base/subprocess.cpp base/text.cpp base/units.cpp
  PUBLIC ptm_decoders nlohmann_json::nlohmann_json
  PRIVATE Threads::Threads TBB::tbb PkgConfig::libutf8proc)

ptm_library(image
  SOURCES
    image/avif.cpp image/bmp.cpp image/compare.cpp image/fill.cpp image/gif.cpp image/hdr.cpp
    image/jpeg.cpp image/png.cpp image/pnm.cpp image/psd.cpp image/read.cpp image/tga.cpp
    image/tiff.cpp image/webp.cpp image/write.cpp
  PUBLIC ptm_base
  PRIVATE
    GIF::GIF PkgConfig::libjpeg PkgConfig::libpng PkgConfig::libtiff-4 PkgConfig::libwebp
    ${CMAKE_DL_LIBS})
target_include_directories(ptm_image SYSTEM PRIVATE ${libavif_INCLUDE_DIRS})
target_compile_definitions(ptm_image PRIVATE PTM_AVIF_LIBRARY="${PTM_AVIF_LIBRARY}")
# It holds stb_image, with no reader but that of .hdr files.
set_source_files_properties(image/hdr.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

ptm_library(asset
  SOURCES
    asset/camera_path.cpp asset/export.cpp asset/export_glb.cpp asset/export_obj.cpp
    asset/export_ply.cpp asset/left_out.cpp asset/material_maps.cpp asset/model.cpp asset/repeats.cpp
    asset/scene.cpp asset/texel_mask.cpp asset/texture_usage.cpp asset/world_box.cpp
  PUBLIC ptm_geometry ptm_image)

ptm_library(import
  SOURCES
    import/archive.cpp import/assimp.cpp import/classic_material.cpp import/flat_losses.cpp
    import/flatten.cpp import/folder_index.cpp import/foreign.cpp import/gltf.cpp
    import/gltf_buffers.cpp import/gltf_draco.cpp import/gltf_extensions.cpp import/gltf_file.cpp
    import/import.cpp import/join.cpp import/made_maps.cpp import/mtl.cpp import/mtl_file.cpp
    import/nodes.cpp import/obj.cpp import/off.cpp import/parts.cpp import/ply.cpp
    import/ply_rows.cpp import/refusals.cpp import/resolver.cpp import/scene_builder.cpp
    import/sides.cpp import/statements.cpp import/stl.cpp import/threemf.cpp
    import/threemf_properties.cpp import/tidy.cpp import/triangulate.cpp import/udim.cpp
    import/xml.cpp
  PUBLIC ptm_asset
  PRIVATE draco::draco meshoptimizer::meshoptimizer PkgConfig::expat PkgConfig::minizip)

add_executable(ptm-assimp
  assimp/complaints.cpp assimp/convert.cpp assimp/document.cpp assimp/fbx_binds.cpp assimp/load.cpp
  assimp/main.cpp assimp/material.cpp assimp/rig.cpp assimp/scene.cpp assimp/survey.cpp)
target_link_libraries(ptm-assimp PRIVATE ptm_import PkgConfig::assimp)
install(TARGETS ptm-assimp DESTINATION "${CMAKE_INSTALL_LIBEXECDIR}/ptm")
file(RELATIVE_PATH helper_folder
  "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBEXECDIR}/ptm")
target_compile_definitions(ptm_import PRIVATE PTM_HELPER_FOLDER="${helper_folder}")

ptm_library(batch
  SOURCES
    batch/batch.cpp batch/costs.cpp batch/depfile.cpp batch/memory.cpp batch/plan.cpp
    batch/record.cpp batch/record_file.cpp batch/rules.cpp batch/selection.cpp batch/task.cpp
  PUBLIC ptm_import)

ptm_library(cli
  SOURCES cli/batch_report.cpp cli/batch_tool.cpp cli/console.cpp cli/tool.cpp cli/values.cpp
  PUBLIC ptm_batch
  PRIVATE CLI11::CLI11)
set_source_files_properties(cli/tool.cpp PROPERTIES COMPILE_DEFINITIONS PTM_VERSION="${PROJECT_VERSION}")

ptm_library(cells
  SOURCES
    cells/compute.cpp cells/floor_plan.cpp cells/gathering.cpp cells/hull.cpp cells/owners.cpp
    cells/partition.cpp cells/pruning.cpp cells/rays.cpp cells/sight_line.cpp cells/soup.cpp
    cells/start.cpp cells/vantage.cpp cells/visibility.cpp cells/welding.cpp
  PUBLIC ptm_asset
  PRIVATE embree)
target_compile_definitions(ptm_cells PRIVATE PTM_EMBREE_VERSION=${embree_VERSION_MAJOR})

ptm_library(solid
  SOURCES
    solid/assignment.cpp solid/cache_cube.cpp solid/cached_texturer.cpp solid/documents.cpp
    solid/kernels.cpp solid/materials.cpp solid/texturer.cpp
  PUBLIC ptm_asset
  PRIVATE ptm_simd)
set_source_files_properties(solid/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

ptm_library(render
  SOURCES
    render/context.cpp render/environment.cpp render/gl.cpp render/picture.cpp render/renderer.cpp
    render/shaders.cpp render/shading.cpp render/solid_pass.cpp render/textures.cpp
    render/whole_scene.cpp
  PUBLIC ptm_solid PkgConfig::epoxy
  PRIVATE ${CMAKE_DL_LIBS})

ptm_library(coverage
  SOURCES coverage/coverage.cpp coverage/id_mesh.cpp coverage/id_renderer.cpp
  PUBLIC ptm_cells
  PRIVATE ptm_render)

ptm_library(simplify
  SOURCES
    simplify/claims.cpp simplify/costs.cpp simplify/neighbourhood.cpp simplify/parts.cpp
    simplify/rules.cpp simplify/shrinking_mesh.cpp simplify/simplify.cpp
  PUBLIC ptm_base)

ptm_library(quality
  SOURCES
    quality/allocation.cpp quality/curve.cpp quality/exposure.cpp quality/measure.cpp
    quality/plot.cpp quality/survey.cpp quality/texture_errors.cpp quality/turntable.cpp
  PUBLIC ptm_encoders ptm_render)

ptm_library(transport
  SOURCES
    transport/http_connection.cpp transport/http_source.cpp transport/loader.cpp
    transport/model_stream.cpp transport/scene_reader.cpp transport/scene_stream.cpp
    transport/source.cpp
  PUBLIC ptm_base ptm_client Threads::Threads
  PRIVATE PkgConfig::libcurl)
# Loading libcurl takes longer than decoding a texture, so tools that read only files go without.
set_source_files_properties(transport/http_connection.cpp transport/http_source.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

ptm_library(serve
  SOURCES
    serve/folder.cpp serve/folder_site.cpp serve/http.cpp serve/listener.cpp serve/page.cpp
    serve/responder.cpp serve/server.cpp serve/web_files.cpp serve/write_page.cpp
  PUBLIC ptm_base
  PRIVATE PkgConfig::libmicrohttpd)
file(RELATIVE_PATH web_folder "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_DATADIR}/ptm/web")
target_compile_definitions(ptm_serve PRIVATE PTM_WEB_FOLDER="${web_folder}")

ptm_library(impostor_client
  SOURCES impostor/client.cpp impostor/painter.cpp impostor/projection.cpp
  PUBLIC ptm_render ptm_transport)

ptm_library(impostor_server
  SOURCES
    impostor/colour.cpp impostor/planes.cpp impostor/region_tree.cpp impostor/review.cpp
    impostor/server_renderer.cpp impostor/session.cpp impostor/site.cpp
  PUBLIC ptm_encoders ptm_impostor_client ptm_serve)

ptm_library(whole_scenes
  SOURCES view/whole_scenes.cpp
  PUBLIC ptm_import ptm_render ptm_transport
  PRIVATE ptm_cells)

ptm_library(view
  SOURCES
    view/content.cpp view/frame_folder.cpp view/headless.cpp view/impostor_content.cpp
    view/interactive.cpp view/model_content.cpp view/navigator.cpp view/posed_model.cpp
    view/streamed_content.cpp view/window.cpp
  PUBLIC ptm_impostor_client ptm_whole_scenes
  PRIVATE PkgConfig::glfw3 PkgConfig::imgui)

# Compiled file by file, so that each tool links, and loads the libraries of, only its own stages.
unset(CMAKE_UNITY_BUILD)

ptm_library(inspect
  SOURCES
    inspect/decode.cpp inspect/encoded.cpp inspect/info.cpp
  PUBLIC ptm_batch ptm_cells ptm_solid ptm_transport)

ptm_library(pack
  SOURCES
    pack/blocks.cpp pack/document.cpp pack/frames.cpp pack/grid_parts.cpp pack/images.cpp
    pack/meshes.cpp pack/model_textures.cpp pack/occlusion.cpp pack/pack.cpp pack/parting.cpp
    pack/precision.cpp pack/prominence.cpp
  PUBLIC ptm_batch ptm_cells ptm_encoders ptm_quality ptm_simplify)

ptm_library(build
  SOURCES
    build/build.cpp build/clustering.cpp build/patches.cpp build/scene_folder.cpp
    build/scene_pieces.cpp build/scene_textures.cpp build/sheet_images.cpp build/sheets.cpp
    build/split_scene.cpp build/stage_cache.cpp build/stages.cpp build/stand_in_mesh.cpp
    build/stand_ins.cpp build/swatches.cpp build/texture_gains.cpp
  PUBLIC ptm_coverage ptm_inspect ptm_pack)

ptm_library(verify
  SOURCES
    verify/compare_documents.cpp verify/compare_meshes.cpp verify/compare_parts.cpp
    verify/culling.cpp verify/matching.cpp verify/model.cpp verify/scene.cpp verify/sheets.cpp
    verify/texture.cpp verify/verify.cpp
  PUBLIC ptm_build)
