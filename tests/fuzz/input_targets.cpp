// What others write: images, models, camera paths, requests and options.

#include "lib/asset/camera_path.h"
#include "lib/asset/export.h"
#include "lib/base/units.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "lib/import/flatten.h"
#include "lib/import/readers.h"
#include "lib/serve/folder.h"
#include "lib/serve/http.h"
#include "lib/solid/materials.h"
#include "lib/transport/http_source.h"
#include "tests/fuzz/parts.h"
#include "tests/fuzz/targets.h"
#include "tests/support/files.h"
#include "tests/support/queries.h"

namespace ptm::fuzz {
namespace {

void parse_image(ByteSpan input) {
  Log silent;
  if (peek_shape(input, "image").pixel_count() > kMostPixels) return;
  const Image image = decode_image(input, "image", silent);
  require(image.data.size() == image.shape.byte_size(), "an image has all its samples");
  (void)is_lossy_image(input);
}

/// It has the texture that the seeds name.
const test::TempFolder& model_folder() {
  static const test::TempFolder folder;
  static const fs::path texture = folder.write("t.png", encode_png(Image::blank({2, 2, 4, 8})));
  return folder;
}

void import_with(void (*read)(ByteSpan, SceneBuilder&), ByteSpan file) {
  Log silent;
  const ImportOptions options{.allow_missing = true};
  const Scene scene = about("model", [&] {
    SceneBuilder builder(model_folder() / "model", options, silent);
    read(file, builder);
    return builder.finish();
  });
  for (const Mesh& mesh : flatten(scene)) {
    require(mesh.material < scene.materials.size(), "a mesh has a material");
    for (const Triangle& triangle : mesh.triangles) {
      for (const glm::vec3& p : mesh.corners(triangle))
        require(std::isfinite(p.x + p.y + p.z), "positions are finite");
    }
  }
}

/// The second part is m.mtl.
void parse_obj(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input, 2);
  model_folder().write("m.mtl", parts[1]);
  import_with(read_obj, parts[0]);
}

/// Two parts are the chunks of a GLB.
void parse_gltf(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input);
  import_with(read_gltf, parts.size() == 1 ? to_bytes(input) : glb_of(parts[0], parts[1]));
}

template <Parts (*Read)(ByteSpan, SceneBuilder&)>
void parse_parts(ByteSpan input) {
  import_with(
      [](ByteSpan file, SceneBuilder& builder) { add_to_scene(Read(file, builder), builder); },
      input);
}

/// A package, or the main part of one that has t.png too.
void parse_3mf(ByteSpan input) {
  const std::string texture = test::read_text(model_folder() / "t.png");
  const std::string package =
      as_text(input).starts_with("PK")
          ? std::string(as_text(input))
          : test::zip_of({{"3D/3dmodel.model", std::string(as_text(input))}, {"t.png", texture}});
  import_with(
      [](ByteSpan file, SceneBuilder& builder) { flatten_into(builder, read_3mf(file, builder)); },
      as_bytes(package));
}

void parse_camera_path(ByteSpan input) {
  const CameraPath path = decode_camera_path(input);
  for (const PathFrame& frame : decode_camera_path(encode_camera_path(path)))
    require(camera_fault(view_at(path, frame.time * 0.75)).empty(),
            "a path has a view at any time");
}

void parse_query(const std::string& text) {
  using test::parameters_of;
  impostor::Query query;
  try {
    query = impostor::decode_query(parameters_of(text));
  } catch (const std::invalid_argument& error) {
    throw Error(error.what());
  }
  require(impostor::decode_query(parameters_of(impostor::encode_query(query))) == query,
          "a query comes back as it was");
}

/// The parts are a Range header, a path, and an impostor query.
void parse_request(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input, 3);
  for (const uint64_t size : {0U, 1U, 1000U}) {
    const auto [kind, range] = http::answer_range(as_text(parts[0]), size);
    require(range.begin <= range.end && range.end <= size, "a range is within its file");
    require(kind != http::RangeAnswer::Kind::part || range.size() > 0, "a part is not empty");
  }
  static const fs::path served = model_folder().write("served/a/b.txt", "1").parent_path();
  static const ServedFolder folder(served.parent_path());
  const std::optional<ServedFile> file = folder.open(as_text(parts[1]));
  require(!file || file->size == 1, "only the folder's own file is served");
  parse_query(std::string(as_text(parts[2])));
}

/// Nothing is fetched from the URL.
void parse_option(ByteSpan input) {
  const std::string text(as_text(input));
  if (is_url(text)) {
    remote_location(text);
  } else if (!parse_size(text) && !parse_rate(text) && !parse_time(text)) {
    solid::parse_assignment(text);
  }
}

Inputs option_seeds() {
  Inputs seeds;
  for (const char* text : {"1.5M", "56kbit", "50ms", "http://localhost:1/a b/scene.json?k=1#x",
                           "a=wood,scale=0.5,colors=102030:a0b0c0,seed=7"})
    seeds.push_back(to_bytes(as_bytes(text)));
  return seeds;
}

}  // namespace

std::vector<Target> input_targets() {
  return {{"image", parse_image},
          {"obj", parse_obj},
          {"gltf", parse_gltf},
          {"ply", parse_parts<read_ply>},
          {"stl", parse_parts<read_stl>},
          {"off", parse_parts<read_off>},
          {"3mf", parse_3mf},
          {"camera_path", parse_camera_path},
          {"request", parse_request},
          {"option", parse_option, option_seeds}};
}

}  // namespace ptm::fuzz
