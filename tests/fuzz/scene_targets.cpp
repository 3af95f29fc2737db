// The scene folder, as both of its readers get it.

#include <map>
#include <utility>

#include "formats/common/hash.h"
#include "formats/scene/piece.h"
#include "lib/base/files.h"
#include "lib/build/stand_ins.h"
#include "lib/transport/scene_reader.h"
#include "lib/transport/scene_stream.h"
#include "tests/fuzz/parts.h"
#include "tests/fuzz/targets.h"
#include "tests/support/terrain.h"

namespace ptm::fuzz {
namespace {

constexpr std::string_view kChecksumKey = R"(,"checksum":")";

/// The input is a root up to its checksum.
void parse_root(ByteSpan input) {
  std::string text(as_text(input));
  text.append(kChecksumKey).append(content_name(input)).append("\"}");
  const scene::Root root = scene::decode_root(as_bytes(text));
  require(fs::path(root.map_file).filename() == root.map_file && !root.map_file.starts_with('.'),
          "the map is in the root's folder");
  require(scene::decode_root(scene::encode_root(root)) == root, "a root comes back as it was");
}

const SceneReader& golden_scene() {
  static const SceneReader reader(local_location(golden_folder() / "rooms.scene"));
  return reader;
}

Inputs root_seeds() {
  Bytes root = read_file(golden_scene().locate(scene::kRootName));
  root.resize(as_text(root).find(kChecksumKey));
  return {root};
}

/// The golden scene's textures, and whatever is added.
class Files : public Source {
 public:
  Files() {
    for (const scene::TextureEntry& texture : golden_scene().map().textures)
      files[texture.file] = golden_scene().file(texture.file);
  }

  std::string add(Bytes file, std::string_view ending) {
    return files.emplace(scene::file_name_for(file, ending), std::move(file)).first->first;
  }

  Reply fetch(const Request& request, const std::stop_token& /*stop*/) override {
    if (request.file != scene::kRootName && !scene::is_content_name(request.file)) std::abort();
    const auto found = files.find(request.file);
    if (found == files.end() || (request.range && request.range->end > found->second.size()))
      throw FileError(request.file, "is not there");
    return {request.range ? to_bytes(request.range->of(found->second)) : found->second};
  }
  [[nodiscard]] std::string locate(const std::string& file) const override { return file; }

  std::map<std::string, Bytes> files;
};

struct Records {
  Bytes pages;
  Bytes bases;
  Bytes details;
};

void reseal_piece(const scene::Map& map, const scene::PieceEntry& entry, Records& records) {
  constexpr uint64_t kSeedsForAPiece = 64;
  uint64_t seed = entry.piece * kSeedsForAPiece;
  reseal(records.bases, entry.base, seed);
  const scene::Piece piece = scene::decode_base(entry.base.of(records.bases), map, entry);
  for (uint64_t end = piece.details; const scene::MeshLevel& level : piece.levels) {
    if (&level == piece.levels.data()) continue;
    const uint64_t begin = std::exchange(end, end + level.size + sizeof(uint32_t));
    reseal(records.details, {begin, end}, ++seed);
  }
}

/// The parts are the map's section, and the records of each shelf.
Location scene_of(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input, 4);
  scene::Map map =
      scene::decode_map(container_of(scene::kMapFormat, std::array{ByteSpan(), parts[0]}, 'M'));
  Records records{to_bytes(parts[1]), to_bytes(parts[2]), to_bytes(parts[3])};
  expect(map.pages.size() <= records.pages.size() && map.bases.size() <= records.bases.size(),
         "a shelf is too short");
  for (uint32_t district = 0; district < map.districts.size(); ++district)
    reseal(records.pages, map.districts[district].page, district);
  const ByteSpan outside = map.districts.back().page.of(records.pages);
  for (const scene::PieceEntry& entry : scene::decode_page(outside, map, map.outside()).directory) {
    if (entry.base.size() > 0) reseal_piece(map, entry, records);
  }

  const auto folder = std::make_shared<Files>();
  const auto shelve = [&](const Bytes& bytes) {
    return scene::Shelf{{{folder->add(bytes, scene::kPackEnding), 0, bytes.size()}}};
  };
  map.pages = shelve(records.pages);
  map.bases = shelve(records.bases);
  map.details = shelve(records.details);
  scene::Root root = golden_scene().root();
  root.map_file = folder->add(scene::encode_map(map), scene::kMapEnding);
  folder->files[scene::kRootName] = scene::encode_root(root);
  return {folder, scene::kRootName};
}

void parse_scene(ByteSpan input) {
  const Location root = scene_of(input);
  if (hash64(input) % 2 == 0) {
    const SceneReader reader(root);
    (void)reader.cells();
    (void)flatten(reader.geometry().all());
    return;
  }
  const auto policy = static_cast<Policy>(input.size() % 3);
  SceneStream stream(root, {.policy = policy}, {}, Pace::simulated);
  for (const double height : {0, 100}) {
    Viewpoint view = golden_scene().root().viewpoints[0];
    view.eye.y += height;
    stream.client().look(view, {640, 480});
    stream.settle();
  }
}

Inputs scene_seeds() {
  const SceneReader& reader = golden_scene();
  std::vector<Bytes> parts = {
      parts_of(scene::kMapFormat, reader.file(reader.root().map_file), 'M')[1]};
  for (const scene::Shelf* shelf :
       {&reader.map().pages, &reader.map().bases, &reader.map().details}) {
    const scene::Extent records = shelf->locate({0, shelf->size()});
    parts.push_back(to_bytes(records.range.of(reader.file(records.file))));
  }
  return {join(parts)};
}

/// The input is a map's section of stand-ins.
void parse_stand_ins(ByteSpan input) {
  const scene::StandIns stand_ins = scene::decode_stand_ins(input, kMaxCells);
  const StandInMesh top(stand_ins.top, {});
  require(triangle_count(top.meshes_for(UINT64_MAX)) <= stand_ins.top.counts.triangles,
          "a stand-in has no more triangles than it states");
}

Inputs stand_in_seeds() {
  const PlacedScene placed(test::terrain_of({.quads = 2, .atlas = 64}));
  Log log;
  const Cells cells = compute_cells(placed.soup, {}, placed.scene.origin, {4}, log);
  std::vector<scene::NamedFile> packs;
  return {scene::encode_stand_ins(make_stand_ins(placed, cells, packs, log))};
}

}  // namespace

std::vector<Target> scene_targets() {
  return {{"root", parse_root, root_seeds},
          {"scene", parse_scene, scene_seeds},
          {"stand_ins", parse_stand_ins, stand_in_seeds}};
}

}  // namespace ptm::fuzz
