#include "lib/verify/model.h"

#include <fmt/core.h>

#include "formats/common/hash.h"
#include "formats/model/decode.h"
#include "formats/spiht/header.h"
#include "lib/asset/texture_usage.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/pack/meshes.h"
#include "lib/verify/compare_documents.h"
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
  const auto [layout, wanted, numbers] =
      pmesh::quantise(flatten(source), precision_of(description));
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

TextureVerdict verify_partial(ByteSpan file, std::optional<UsedTexture> own) {
  if (!own)
    throw Error("differs from its source: it lacks texels or channels that the source may use");
  const double share = own->share();
  return {.psnr = verify_texture(file, std::move(own->image), std::move(own->used)).psnr,
          .texel_share = share,
          .channels = own->channel_names};
}

std::vector<TextureVerdict> verify_textures(const model::Contents& contents,
                                            const std::vector<TextureSource>* sources,
                                            const std::optional<TextureUsage>& usage,
                                            const fs::path& encoded, Log& log) {
  const std::vector<model::TextureEntry>& entries = contents.description().textures;
  std::vector<TextureVerdict> textures(entries.size());
  parallel_for(textures.size(), [&](size_t i) {
    std::optional<Image> original;
    if (sources != nullptr) original = decode_image((*sources)[i].file, (*sources)[i].path, log);
    const ByteSpan file = contents.textures[i];
    textures[i] = about(fmt::format("{} ({})", encoded.string(), entries[i].name), [&] {
      if (usage && is_partial_texture(file))
        return verify_partial(
            file, usage->of(i, *original, spiht::whole_header(file).coding.colours.unit_normals));
      return TextureVerdict{.psnr = verify_texture(file, original).psnr};
    });
    textures[i].name = entries[i].name;
  });
  return textures;
}

bool is_exact(const model::Manifest& manifest, const gltf::Accessors& accessors) {
  return std::ranges::all_of(
             manifest.parts,
             [](const model::Part& part) { return part.finish == model::Finish::exact; }) &&
         std::ranges::all_of(accessors,
                             [](const auto& accessor) { return accessor && accessor->step == 0; });
}

/// Returns the source's textures.
std::vector<TextureSource> compare_flat(SourceReader& reader, bool has_textures,
                                        const model::Description& description,
                                        const pmesh::Surface& surface) {
  const auto compare = [&](const Scene& source) {
    compare_materials(has_textures ? source.materials : without_textures(source.materials),
                      has_textures ? source.textures.size() : 0, description.materials,
                      description.textures.size());
    compare_surfaces(source, description, surface);
    return source.textures;
  };
  // Only release 1.0.0 wrote packed models of this version.
  return has_textures ? compare(reader.scene(kOfRelease1, description.materials))
                      : reader.of_any_release(kBareMesh, compare);
}

}  // namespace

void verify_model(ByteSpan file, SourceReader* source, Verdict& verdict, Log& log) {
  const bool has_textures = model::kModelFormat.matches(file);
  read_container(has_textures ? model::kModelFormat : model::kMeshFormat, file);
  const model::Contents contents(file);
  const model::Description& description = contents.description();
  const pmesh::Surface surface = contents.surface();
  const uint32_t triangles = model::ShownTriangles().count(description, surface);
  std::vector<TextureSource> originals;
  std::optional<TextureUsage> usage;
  bool has_exact_data = false;
  if (description.manifest) {
    const gltf::Document document = contents.assembler().document(surface);
    has_exact_data = is_exact(*description.manifest, document.accessors);
    if (source != nullptr) {
      Model model = source->model(description.materials);
      compare_documents(model.document, document, description);
      usage.emplace(model);
      originals = std::move(model.textures);
      if (originals.size() != description.textures.size())
        throw Error("differs from its source in the number of its textures");
    }
  } else if (source != nullptr) {
    originals = compare_flat(*source, has_textures, description, surface);
  }
  std::vector<TextureVerdict> textures = verify_textures(
      contents, source != nullptr ? &originals : nullptr, usage, verdict.encoded, log);
  verdict.exact =
      has_exact_data && std::ranges::none_of(textures, [](const TextureVerdict& texture) {
        return texture.psnr.has_value();
      });
  const std::string precision =
      has_exact_data ? "bit for bit" : fmt::format("on a grid of {:.2g}", description.layout.step);
  verdict.summary = source == nullptr ? fmt::format("intact: {} triangles", triangles)
                                      : fmt::format("all {} triangles are the source's, {}",
                                                    triangles, precision);
  if (source != nullptr && description.manifest) verdict.summary += ", and so is the document";
  if (has_textures) verdict.summary += fmt::format("; {} textures", textures.size());
  if (source != nullptr) verdict.textures = std::move(textures);
}

}  // namespace ptm
