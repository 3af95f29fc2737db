#include "tests/golden/transcript.h"

#include <fmt/format.h>

#include "formats/cells/cells.h"
#include "formats/impostor/messages.h"
#include "formats/model/decode.h"
#include "formats/texture/texture.h"
#include "lib/solid/kernels.h"
#include "lib/transport/scene_reader.h"
#include "tests/support/files.h"
#include "tests/support/queries.h"

namespace ptm::test {
namespace {

template <class Vector>
std::string text_of(const Vector& vector) {
  std::string text;
  for (int i = 0; i < Vector::length(); ++i) text += fmt::format(" {:.4g}", vector[i] + 0.0);
  return text;
}

class Transcript {
 public:
  void add_texture_file(ByteSpan file) {
    const TextureLayout layout = texture_layout(file);
    line("{}, whose levels end at {}", layout.format.name, fmt::join(layout.level_ends, " "));
    add(decode_texture(file));
    if (layout.lossless) return;
    add(decode_texture(file, 1));
    line("from half of its stream");
    add(spiht::decode(file, 0,
                      (spiht::whole_header(file).pieces[0].range.begin + file.size()) / 2));
  }

  void add_model(ByteSpan file) {
    const model::Contents contents(file);
    const model::Description& description = contents.description();
    line("origin{}", text_of(description.origin));
    add_all(description.viewpoints);
    add_all(description.materials);
    for (size_t i = 0; i < description.textures.size(); ++i) {
      line("texture {}, mean {}", description.textures[i].name,
           fmt::join(description.textures[i].mean, " "));
      add_texture_file(contents.textures[i]);
    }
    model::Decoder decoder;
    for (uint64_t unit = 0, begin = 0; unit < contents.reader.units().size(); ++unit) {
      const uint64_t end = contents.reader.end_of(unit);
      decoder.feed(ByteRange{std::exchange(begin, end), end}.of(file));
      line("{} triangles after {} bytes", decoder.triangle_count(), end);
    }
    add_all(decoder.meshes());
    const uint32_t coarse = std::max(description.base_triangles, description.whole.triangles / 3);
    line("with at most {} triangles", coarse);
    add_all(meshes_of(contents.surface(coarse), description.layout));
  }

  void add_cells(const Cells& cells) {
    line("origin{}, fingerprint {:016x}", text_of(cells.origin), cells.fingerprint);
    add_visibility(cells.tree, cells.links);
    line("owners {}", fmt::join(cells.owners, " "));
  }

  void add_scene(const SceneReader& reader) {
    line("origin{}", text_of(reader.root().origin));
    add_all(reader.root().viewpoints);
    add_all(reader.map().materials);
    for (const scene::TextureEntry& texture : reader.map().textures) {
      line("texture {}, mean {}", texture.name, fmt::join(texture.mean, " "));
      for (const scene::TextureLevel& level : texture.levels)
        line("level to {}, gain {:.4g}, reach {}", level.end, level.gain(), level.reach());
      add_texture_file(reader.file(texture.file));
    }
    const SceneCells cells = reader.cells();
    add_visibility(cells.tree, cells.links);
    const SceneGeometry geometry = reader.geometry();
    for (size_t cell = 0; const std::vector<PlacedMeshes>& own : geometry.by_cell) {
      for (const auto& [meshes, m] : own) {
        line("in cell {}, placed by{},{},{},{}", cell, text_of(m[0]), text_of(m[1]), text_of(m[2]),
             text_of(m[3]));
        add_all(*meshes);
      }
      ++cell;
    }
  }

  void add_impostors(const fs::path& folder) {
    const impostor::Welcome welcome = impostor::decode_welcome(read_file(folder / "welcome.json"));
    add(welcome.start);
    line("size {:.4g}, from outside {}", welcome.scene_size, welcome.from_outside);
    impostor::Database database;
    std::istringstream queries(read_text(folder / "queries"));
    for (std::string words; queries >> words;) {
      const impostor::Query query = impostor::decode_query(parameters_of(words));
      add(query.view);
      const impostor::Update update =
          impostor::decode_update(read_file(folder / fmt::format("{}.update", query.after + 1)));
      apply(update, query.display.triangle_budget, database);
      line("update {}, final {}, unsent {}", update.number, update.is_final, update.unsent_colour);
      for (const auto& [number, kept] : database) {
        line("impostor {} has {} leaves", number, kept.leaves.size());
        const auto change = update.changes.find(number);
        if (change != update.changes.end() && !change->second.more_colour.empty()) add(kept);
      }
    }
  }

  std::string text;

 private:
  template <class... Values>
  void line(fmt::format_string<Values...> pattern, Values&&... values) {
    text += fmt::format(pattern, std::forward<Values>(values)...) + '\n';
  }

  template <class Item>
  void add_all(const std::vector<Item>& items) {
    for (const Item& item : items) add(item);
  }

  void add(const Image& image) {
    const auto [width, height, channels, bits] = image.shape;
    line("image {}x{}, {} channels of {} bits", width, height, channels, bits);
    for (size_t i = 0; i < image.shape.sample_count();) {
      text += fmt::format("{:0{}x}", image.sample(i), bits / 4);
      if (++i % (size_t{width} * channels) == 0) text += '\n';
    }
  }

  void add(const Viewpoint& view) {
    line("camera '{}' at{}, to{}, fov {:.4g}", view.name, text_of(view.eye), text_of(view.target),
         view.fov);
  }

  void add(const Solid& solid) {
    constexpr size_t kPoints = 8;
    std::array<solid::Sample, kPoints + solid::kSlack> samples{};
    for (float along = 0; solid::Sample & sample : samples)
      sample = {glm::vec3(0.3F, 0.5F, -0.7F) * ++along, 1, solid::Sample::footprint_for(0.01F)};
    std::array<uint8_t, kPoints> mixes{};
    solid::kernels().evaluate(solid, samples.data(), kPoints, mixes.data());
    line("  {}, scale {:.4g}, colours{},{}, seed {}, mixes {}",
         kPatternNames.at(static_cast<size_t>(solid.pattern)), solid.scale, text_of(solid.ground),
         text_of(solid.grain), solid.seed, fmt::join(mixes, " "));
  }

  void add(const Material& m) {
    line("material '{}', colour{}, emissive{}, factors{}", m.name, text_of(m.base_color),
         text_of(m.emissive),
         text_of(glm::vec4(m.metallic, m.roughness, m.normal_scale, m.occlusion_strength)));
    line("  alpha mode {}, cutoff {}, two sides {}, unlit {}", static_cast<int>(m.alpha_mode),
         m.alpha_cutoff, m.double_sided, m.unlit);
    for (size_t role = 0; role < kTextureRoles; ++role) {
      if (!m.textures[role]) continue;
      const auto& [texture, set, wrap, nearest, transform] = *m.textures[role];
      line("  map {}: texture {}, set {}, wrap {} {}, nearest {}, offset{}, scale{}, turn {}", role,
           texture, set, static_cast<int>(wrap[0]), static_cast<int>(wrap[1]), nearest,
           text_of(transform.offset), text_of(transform.scale), transform.rotation);
    }
    if (m.solid) add(*m.solid);
  }

  void add(const Mesh& mesh) {
    const auto [normals, uv_sets, colors] = mesh.attributes;
    line("mesh of material {}", mesh.material);
    std::map<std::string, size_t> numbers;
    std::string triangles;
    for (const Triangle& triangle : mesh.triangles) {
      triangles += 'f';
      for (const uint32_t index : triangle) {
        const Vertex& v = mesh.vertices[index];
        std::string vertex = fmt::format("v {} {} {}", v.position.x, v.position.y, v.position.z);
        if (normals) vertex += " n" + text_of(v.normal);
        for (size_t set = 0; set < uv_sets; ++set)
          vertex += fmt::format(" t {} {}", v.uv[set].x, v.uv[set].y);
        if (colors) vertex += " c" + text_of(v.color);
        const auto [entry, added] = numbers.try_emplace(vertex, numbers.size());
        if (added) line("{}", vertex);
        triangles += fmt::format(" {}", entry->second);
      }
      triangles += '\n';
    }
    text += triangles;
  }

  void add_visibility(const CellTree& tree, std::span<const CellLinks> links) {
    line("box{},{}", text_of(tree.bounds.min), text_of(tree.bounds.max));
    for (const CellTree::Node& node : tree.nodes) {
      if (!node.is_leaf()) {
        line("plane{} at {}", text_of(node.plane.normal), node.plane.offset);
        continue;
      }
      const auto& [neighbours, pvs, coverage, materials] = links[node.cell];
      text += fmt::format("cell {}, beside {}, sees", node.cell, fmt::join(neighbours, " "));
      for (size_t i = 0; i < pvs.size(); ++i)
        text += fmt::format(" {}", pvs[i]) +
                (coverage.empty() ? "" : fmt::format(":{}", coverage[i].root));
      for (const auto& [material, share, footprint] : materials)
        text += fmt::format(", material {}:{}:{}", material, share.root, footprint.code);
      text += '\n';
    }
  }

  void add(const impostor::Impostor& added) {
    add(added.reference.view);
    line("size{}, unit {:.4g}", text_of(added.reference.size), added.reference.depth_unit);
    for (const auto& [r, depths] : added.leaves)
      line("leaf {} {} {} {}, depths {}", r.x0, r.y0, r.x1, r.y1, fmt::join(depths, " "));
    for (const impostor::Tile& tile : added.tiles) {
      line("tile at {} {}", tile.region.x0, tile.region.y0);
      add(decode_tile(tile));
    }
  }
};

}  // namespace

std::vector<fs::path> golden_files(std::initializer_list<std::string_view> endings) {
  std::vector<fs::path> paths;
  for (const fs::path& path : fs::directory_iterator(source_folder() / "tests/golden/v1")) {
    if (std::ranges::count(endings, ending_of(path)) > 0) paths.push_back(path);
  }
  return paths;
}

std::string transcript_of(const fs::path& path) {
  const std::string ending = ending_of(path);
  Transcript transcript;
  if (ending == ".scene") {
    transcript.add_scene(SceneReader(local_location(path)));
  } else if (ending == ".impostors") {
    transcript.add_impostors(path);
  } else if (ending == ".cells") {
    transcript.add_cells(decode_cells(read_file(path)));
  } else if (const Bytes file = read_file(path); model::is_model(file)) {
    transcript.add_model(file);
  } else {
    transcript.add_texture_file(file);
  }
  return transcript.text;
}

}  // namespace ptm::test
