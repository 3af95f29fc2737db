#include "lib/quality/survey.h"

#include <map>

#include "formats/common/srgb.h"
#include "formats/pmesh/decode.h"
#include "formats/texture/prefix_decoder.h"
#include "lib/base/parallel.h"
#include "lib/quality/turntable.h"

namespace ptm {
namespace {

/// By here a mesh has about as many triangles as the pictures have pixels on it.
constexpr uint64_t kFinestMeshSize = 256 << 10;
/// A texture's number is drawn in 6 bits a channel, which survive the round trip through sRGB.
constexpr uint32_t kLabelBits = 6;

/// Decodes a mesh's stream further and further.
class MeshPrefixes {
 public:
  explicit MeshPrefixes(const CodedModel& model)
      : model_(model), decoder_(model.mesh.layout, model.mesh.whole) {
    decoder_.feed(model.mesh.bytes);
  }

  std::vector<Mesh> at(uint64_t bytes) {
    steps_ += decoder_.refine(model_.mesh.steps_within(bytes) - steps_);
    return model_.place(decoder_.surface());
  }

 private:
  const CodedModel& model_;
  pmesh::Decoder decoder_;
  uint32_t steps_ = 0;
};

/// Likewise for a texture, as a viewer would.
class TexturePrefixes {
 public:
  explicit TexturePrefixes(const RatedTexture& texture)
      : texture_(texture), decoder_(texture.mean) {}

  const MipChain& at(uint64_t bytes) {
    bytes = texture_.usable(bytes);
    if (bytes == fed_ && !chain_.empty()) return chain_;
    decoder_.feed(ByteRange{fed_, bytes}.of(texture_.file));
    fed_ = bytes;
    return chain_ = mip_chain(decoder_.image(decoder_.useful_level()));
  }

 private:
  const RatedTexture& texture_;
  PrefixDecoder decoder_;
  uint64_t fed_ = 0;
  MipChain chain_;
};

Material labelled(const Material& material, TextureRole role) {
  const std::optional<TextureUse>& use = material.texture(role);
  Material label{.double_sided = material.double_sided};
  for (int c = 0; c < 3; ++c) {
    const uint32_t digit = (use ? use->texture + 1 : 0) >> (kLabelBits * static_cast<uint32_t>(c)) &
                           ((1U << kLabelBits) - 1);
    label.base_color[c] =
        linear_from_srgb(static_cast<float>((digit << (8 - kLabelBits)) + 2) / 255);
  }
  // Plain glass takes no blame for what is behind it.
  if (!use && material.alpha_mode == AlphaMode::blend)
    label = {.base_color = glm::vec4(0), .alpha_mode = AlphaMode::mask};
  return label;
}

/// By label: its pixels' part of the mean squared error. Label 0 is for no texture.
std::map<uint32_t, double> errors_by_label(const Pictures& a, const Pictures& b,
                                           const Pictures& labels) {
  std::map<uint32_t, double> errors;
  const double per_step = 1 / (255.0 * 255 * static_cast<double>(a.size() * a[0].data.size()));
  for (size_t view = 0; view < a.size(); ++view) {
    for (size_t pixel = 0; pixel < a[view].data.size(); pixel += 3) {
      int squares = 0;
      uint32_t label = 0;
      for (size_t c = 0; c < 3; ++c) {
        const int error = a[view].data[pixel + c] - b[view].data[pixel + c];
        squares += error * error;
        label |= (uint32_t{labels[view].data[pixel + c]} >> (8 - kLabelBits)) << (kLabelBits * c);
      }
      if (squares > 0) errors[label] += squares * per_step;
    }
  }
  return errors;
}

class Surveyor {
 public:
  Surveyor(const CodedModel& model, const ViewSet& views)
      : model_(model),
        turntable_(model.bounds, views),
        finest_size_(std::clamp(kFinestMeshSize, model.first_mesh_size(), model.mesh.bytes.size())),
        finest_(MeshPrefixes(model).at(finest_size_)) {
    survey_.textures.resize(model.textures.size());
  }

  Survey run(Log& log) {
    const std::vector<uint64_t> budgets = choose_budgets();
    Progress progress(log, "renders", budgets.size() * kDrawnRoles.size());
    for (const TextureRole role : kDrawnRoles) {
      begin_sweep(role);
      for (const uint64_t bytes : budgets) {
        if (role == TextureRole::base_color || !swept_.empty())
          measure(bytes, role == TextureRole::base_color);
        progress.step();
      }
    }
    survey_.mesh.push_back({model_.mesh.bytes.size(), 0});
    return std::move(survey_);
  }

 private:
  /// Closer together at first, where the choices show.
  [[nodiscard]] std::vector<uint64_t> choose_budgets() const {
    uint64_t most = finest_size_;
    for (const uint32_t texture : drawn_textures(model_.materials))
      most = std::max(most, model_.textures[texture].file.size());
    std::vector<uint64_t> budgets = {0};
    for (uint64_t bytes = 512; bytes < most; bytes *= bytes < (64 << 10) ? 2 : 4)
      budgets.push_back(bytes);
    return budgets;
  }

  /// A sweep varies the textures that have one role, and leaves the others whole.
  void begin_sweep(TextureRole role) {
    swept_.clear();
    for (const Material& material : model_.materials) {
      const std::optional<TextureUse>& use = material.texture(role);
      if (use && survey_.textures[use->texture].empty())
        swept_.try_emplace(use->texture, model_.textures[use->texture]);
    }
    if (swept_.empty() && !whole_.empty()) return;
    labels_ = swept_.size() > 1 ? shoot_labels(role) : Pictures();
    turntable_.set_materials(model_.materials, model_.textures.size(), Lighting::lit);
    for (const uint32_t texture : drawn_textures(model_.materials))
      turntable_.set_texture(texture, TexturePrefixes(model_.textures[texture]).at(UINT64_MAX));
    turntable_.set_meshes(finest_);
    if (whole_.empty()) whole_ = turntable_.shoot();
  }

  Pictures shoot_labels(TextureRole role) {
    std::vector<Material> materials;
    materials.reserve(model_.materials.size());
    for (const Material& material : model_.materials) materials.push_back(labelled(material, role));
    std::vector<Mesh> meshes = finest_;
    for (Mesh& mesh : meshes) {
      for (Vertex& vertex : mesh.vertices) vertex.color = glm::vec4(1);
    }
    turntable_.set_materials(std::move(materials), 0, Lighting::unlit);
    turntable_.set_meshes(std::move(meshes));
    return turntable_.shoot();
  }

  void measure(uint64_t bytes, bool with_mesh) {
    std::vector<uint64_t> sizes;
    sizes.reserve(model_.textures.size());
    for (const RatedTexture& texture : model_.textures) sizes.push_back(texture.file.size());
    std::vector<TexturePrefixes*> levels;
    levels.reserve(swept_.size());
    for (auto& [texture, decoder] : swept_) levels.push_back(&decoder);
    parallel_for(levels.size(), [&](size_t i) { levels[i]->at(bytes); });
    bool all_whole = true;
    for (auto& [texture, decoder] : swept_) {
      turntable_.set_texture(texture, decoder.at(bytes));
      all_whole &= bytes >= sizes[texture];
      sizes[texture] = model_.textures[texture].usable(bytes);
    }
    turntable_.set_meshes(finest_);
    const Pictures blurred = all_whole ? whole_ : turntable_.shoot();
    const double error = mean_squared_error(blurred, whole_);
    survey_.pairs.push_back({model_.mesh.bytes.size(), sizes, error});
    std::map<uint32_t, double> shares =
        labels_.empty() ? std::map<uint32_t, double>() : errors_by_label(blurred, whole_, labels_);
    for (const auto& [texture, decoder] : swept_)
      survey_.textures[texture].push_back(
          {sizes[texture], labels_.empty() ? error : shares[texture + 1]});

    const uint64_t mesh_bytes = std::max(bytes, model_.first_mesh_size());
    if (!with_mesh || mesh_bytes >= finest_size_) return;
    turntable_.set_meshes(coarse_.at(mesh_bytes));
    const Pictures coarse = turntable_.shoot();
    survey_.pairs.push_back({mesh_bytes, sizes, mean_squared_error(coarse, whole_)});
    survey_.mesh.push_back({mesh_bytes, mean_squared_error(coarse, blurred)});
  }

  const CodedModel& model_;
  Turntable turntable_;
  uint64_t finest_size_;
  std::vector<Mesh> finest_;
  MeshPrefixes coarse_{model_};
  Pictures whole_;
  Pictures labels_;  ///< Only if several textures share the blame.
  std::map<uint32_t, TexturePrefixes> swept_;
  Survey survey_;
};

}  // namespace

Survey survey(const CodedModel& model, const ViewSet& views, Log& log) {
  return Surveyor(model, views).run(log);
}

}  // namespace ptm
