#include <fmt/core.h>

#include <unordered_map>

#include "formats/common/hash.h"
#include "lib/base/text.h"
#include "lib/import/classic_material.h"
#include "lib/import/readers.h"
#include "lib/import/statements.h"

namespace ptm {
namespace {

constexpr size_t kStlHeaderSize = 80;
constexpr size_t kFirstFacet = 84;
constexpr size_t kFacetSize = 50;

struct Facet {
  glm::vec3 normal{0};
  uint32_t solid = 0;
  uint32_t size = 0;  ///< Of its corners. Some writers give more than three.
  uint16_t attribute = 0;
};

struct PointHash {
  size_t operator()(const glm::dvec3& point) const { return hash64(bytes_of(point + 0.0)); }
};

/// Many binary files start with "solid" too.
bool is_binary_stl(ByteSpan file) {
  if (file.size() < kFirstFacet) return false;
  const uint64_t count = ByteReader(file.subspan(kStlHeaderSize)).get<uint32_t>();
  if (file.size() == kFirstFacet + (count * kFacetSize)) return true;
  constexpr size_t kEnoughToTell = 1024;
  const std::string start = decode_text(file.first(std::min(file.size(), kEnoughToTell)));
  const std::string words = folded(start);
  return start.find('\0') < start.find_last_not_of('\0') ||
         (words.find("facet") == std::string::npos && words.find("endsolid") == std::string::npos);
}

class StlReader {
 public:
  StlReader(ByteSpan file, SceneBuilder& builder) : builder_(builder) {
    is_binary_stl(file) ? read_binary(file) : read_text(file);
  }

  Parts run() && {
    point_of_ = {};
    Polygons polygons;
    Parts parts{set_positions(positions_, polygons.points())};
    const bool has_colours = find_colours();
    std::span<const uint32_t> corners = corners_;
    for (const Facet& facet : facets_) {
      const glm::vec4 colour = has_colours ? colour_of(facet.attribute) : glm::vec4(1);
      const auto dress = [&](Vertex& vertex, size_t /*corner*/) {
        vertex.normal = facet.normal;
        vertex.color = colour;
      };
      polygons.add(facet.solid, corners.first(facet.size), dress, builder_.left_out());
      corners = corners.subspan(facet.size);
    }
    ClassicMaterial material{"DefaultMaterial"};
    if (!has_colours) material.surface.colour = own_colour_.value_or(glm::vec4(1));
    const uint32_t number = add_classic(material, {}, {}, builder_);
    parts.meshes = std::move(polygons).meshes(builder_.left_out());
    for (Mesh& mesh : parts.meshes) {
      parts.names.push_back(mesh.material < names_.size() ? names_[mesh.material] : "");
      mesh.material = number;
      mesh.attributes = {.normals = true, .colors = has_colours};
    }
    return parts;
  }

 private:
  static constexpr uint16_t kFlag = 0x8000;

  void add_corner(const glm::dvec3& position) {
    if (!is_within_reach(position)) throw Error("a position is NaN, infinite or beyond 1e15");
    const auto [entry, is_new] = point_of_.try_emplace(position, positions_.size());
    if (is_new) positions_.push_back(position);
    corners_.push_back(entry->second);
    ++facets_.back().size;
  }

  void read_binary(ByteSpan file) {
    ByteReader reader(file);
    const std::string_view header = as_text(reader.take(kStlHeaderSize));
    if (const size_t at = header.find("COLOR="); at <= kStlHeaderSize - 10) {
      const ByteSpan rgb = file.subspan(at + 6);
      own_colour_ = linear_colour(glm::vec4(rgb[0], rgb[1], rgb[2], UINT8_MAX) / 255.0F);
    }
    uint64_t count = reader.get<uint32_t>();
    const uint64_t room = reader.remaining() / kFacetSize;
    // A writer that streams cannot go back to set the count.
    if ((count == 0 || count == UINT32_MAX) && reader.remaining() % kFacetSize == 0) count = room;
    if (count > room)
      throw_truncated(fmt::format("{} of the STL's {} triangles are there", room, count));
    facets_.reserve(within_limit(count, kMaxTriangles, "triangles"));
    for (uint64_t i = 0; i < count; ++i) {
      facets_.push_back({reader.get<glm::vec3>()});
      for (int corner = 0; corner < 3; ++corner) add_corner(reader.get<glm::vec3>());
      facets_.back().attribute = reader.get<uint16_t>();
    }
    const char* rest = "bytes after the last triangle";
    room > count ? builder_.left_out().add(rest, reader.remaining())
                 : builder_.left_out().add_minor(rest, reader.remaining());
  }

  void read_text(ByteSpan file) {
    bool has_ended = false;
    for_each_statement(file, [&](std::string_view first, std::string_view rest) {
      std::string word(first);
      for (char& letter : word)
        letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
      if (word == "end") word += folded(take_word(rest));
      if (word == "solid") names_.emplace_back(rest);
      if (word == "solid" || word == "facet") has_ended = false;
      if (word == "endsolid") has_ended = true;
      if (word == "facet") read_facet(rest);
      if (word == "vertex") read_vertex(rest);
      constexpr auto kKnown = std::to_array<std::string_view>(
          {"solid", "endsolid", "facet", "endfacet", "outer", "endloop", "vertex", "#"});
      if (std::ranges::count(kKnown, word) == 0)
        builder_.left_out().add("STL statement " + in_quotes(word));
    });
    if (!has_ended) throw_truncated("it has no 'endsolid'");
  }

  void read_facet(std::string_view text) {
    Facet& facet = facets_.emplace_back();
    facet.solid = static_cast<uint32_t>(std::max<size_t>(names_.size(), 1) - 1);
    take_word(text);
    for (int c = 0; c < 3 && !trimmed(text).empty(); ++c)
      facet.normal[c] = static_cast<float>(read_number(take_word(text)));
  }

  void read_vertex(std::string_view text) {
    if (facets_.empty()) throw Error("a vertex is outside any facet");
    std::array<double, 3> numbers{};
    read_numbers(text, 3, numbers);
    add_corner({numbers[0], numbers[1], numbers[2]});
  }

  /// Magics, which has a colour in the header, clears a facet's top bit where it has its own
  /// colour. VisCAM and others set it, and have red and blue the other way round.
  [[nodiscard]] bool has_own_colour(uint16_t attribute) const {
    return ((attribute & kFlag) != 0) != own_colour_.has_value();
  }

  bool find_colours() {
    const auto count_of = [&](const auto& holds) {
      return static_cast<size_t>(std::ranges::count_if(facets_, holds, &Facet::attribute));
    };
    const size_t set = count_of([](uint16_t attribute) { return attribute != 0; });
    const bool has_colours =
        set > 0 && count_of([&](uint16_t attribute) { return has_own_colour(attribute); }) > 0;
    // Some writers leave blanks there.
    if (!has_colours && !own_colour_)
      builder_.left_out().add_minor("attributes of facets that are not marked as colours", set);
    return has_colours;
  }

  [[nodiscard]] glm::vec4 colour_of(uint16_t attribute) const {
    if (!has_own_colour(attribute)) return own_colour_.value_or(glm::vec4(1));
    glm::vec4 colour(attribute & 31, (attribute >> 5) & 31, (attribute >> 10) & 31, 31);
    if (!own_colour_) std::swap(colour.r, colour.b);
    return linear_colour(colour / 31.0F);
  }

  SceneBuilder& builder_;
  std::unordered_map<glm::dvec3, uint32_t, PointHash> point_of_;
  std::vector<glm::dvec3> positions_;
  std::vector<uint32_t> corners_;
  std::vector<Facet> facets_;
  std::vector<std::string> names_;
  std::optional<glm::vec4> own_colour_;
};

}  // namespace

Parts read_stl(ByteSpan file, SceneBuilder& builder) { return StlReader(file, builder).run(); }

}  // namespace ptm
