#include "lib/verify/model.h"

#include <fmt/core.h>

#include "formats/common/hash.h"
#include "formats/model/decode.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/pack/meshes.h"
#include "lib/verify/compare_meshes.h"
#include "lib/verify/texture.h"

namespace ptm {
namespace {

struct Fingerprint {
  uint64_t hash;  ///< Of all that a triangle is, whichever corner comes first.
  uint32_t triangle;
};

std::vector<Fingerprint> fingerprints(const pmesh::Surface& surface) {
  std::vector<Fingerprint> prints;
  prints.reserve(surface.triangle_count());
  for (uint32_t triangle = 0; triangle < surface.triangle_count(); ++triangle) {
    std::array<std::array<pmesh::Value, 1 + pmesh::kChannels.size()>, 5> corners;
    for (uint32_t i = 0; i < corners.size(); ++i) {
      const uint32_t corner = (3 * triangle) + (i % 3);
      corners[i].back() =
          pmesh::Value(glm::ivec4(surface.position_at(corner), surface.group_of[triangle]));
      for (const pmesh::Channel channel : pmesh::kChannels) {
        if (!surface.values[channel].empty()) corners[i][channel] = surface.values[channel][corner];
      }
    }
    uint64_t sum = 0;
    for (size_t first = 0; first < 3; ++first)
      sum += hash64(bytes_of(corners).subspan(first * sizeof corners[0], 3 * sizeof corners[0]));
    prints.push_back({sum, triangle});
  }
  std::ranges::sort(prints, {}, &Fingerprint::hash);
  return prints;
}

pmesh::Precision precision_of(const model::Description& description) {
  const pmesh::Layout& layout = description.layout;
  const auto longest =
      static_cast<uint32_t>(std::max({layout.extent.x, layout.extent.y, layout.extent.z}));
  pmesh::Precision precision{static_cast<uint8_t>(std::bit_width(longest)), layout.normal_bits,
                             std::vector<uint8_t>(description.materials.size())};
  for (const pmesh::Group& group : layout.groups)
    precision.uv_bits[group.material] = std::max(precision.uv_bits[group.material], group.uv_bits);
  return precision;
}

void compare_surfaces(const Scene& source, const model::Description& description,
                      const pmesh::Surface& decoded) {
  const auto [layout, wanted] = pmesh::quantise(flatten(source), precision_of(description));
  compare_triangle_counts(wanted.triangle_count(), decoded.triangle_count());
  if (source.origin != description.origin || layout.bounds() != description.layout.bounds())
    throw Error("differs from its source: it has other bounds");
  const std::vector<Fingerprint> had = fingerprints(decoded);
  auto next = had.begin();
  for (const auto [hash, triangle] : fingerprints(wanted)) {
    next = std::lower_bound(next, had.end(), hash,
                            [](const Fingerprint& print, uint64_t h) { return print.hash < h; });
    if (next == had.end() || next->hash != hash)
      throw_different_triangle(source.origin +
                               glm::dvec3(layout.position(wanted.position_at(3 * triangle))));
    ++next;
  }
  if (layout != description.layout) throw Error("differs from its source in its attributes");
}

}  // namespace

void verify_model(ByteSpan file, const Scene* source, Verdict& verdict, Log& log) {
  const bool has_textures = model::kModelFormat.matches(file);
  read_container(has_textures ? model::kModelFormat : model::kMeshFormat, file);
  const model::Contents contents(file);
  const model::Description& description = contents.description();
  const pmesh::Surface surface = contents.surface();
  if (source != nullptr) {
    compare_materials(has_textures ? source->materials : without_textures(source->materials),
                      has_textures ? source->textures.size() : 0, description.materials,
                      description.textures.size());
    compare_surfaces(*source, description, surface);
  }
  std::vector<TextureVerdict> textures(description.textures.size());
  parallel_for(textures.size(), [&](size_t i) {
    std::optional<Image> original;
    if (source != nullptr)
      original = decode_image(source->textures[i].file, source->textures[i].path, log);
    const std::string& name = description.textures[i].name;
    textures[i] = {name, about(fmt::format("{} ({})", verdict.encoded.string(), name), [&] {
                     return verify_texture(contents.textures[i], original).psnr;
                   })};
  });
  verdict.summary = source == nullptr
                        ? fmt::format("intact: {} triangles", surface.triangle_count())
                        : fmt::format("all {} triangles are the source's, on a grid of {:.2g}",
                                      surface.triangle_count(), description.layout.step);
  if (has_textures) verdict.summary += fmt::format("; {} textures", textures.size());
  if (source != nullptr) verdict.textures = std::move(textures);
}

}  // namespace ptm
