#include "lib/quality/survey.h"

#include <map>

#include "formats/pmesh/decode.h"
#include "formats/texture/prefix_decoder.h"
#include "lib/base/parallel.h"
#include "lib/quality/turntable.h"

namespace ptm {
namespace {

/// By here a mesh has about as many triangles as the pictures have pixels on it.
constexpr uint64_t kFinestMeshSize = 256 << 10;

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

  /// The pictures would not sample a larger level.
  MipChain at(uint64_t bytes) {
    constexpr uint32_t kMostLevels = 11;
    bytes = texture_.usable(bytes);
    decoder_.feed(ByteRange{std::exchange(fed_, bytes), bytes}.of(texture_.file));
    const uint32_t levels = texture_.shape.level_count();
    return mip_chain(
        decoder_.image(std::max(decoder_.useful_level(), levels - std::min(levels, kMostLevels))));
  }

 private:
  const RatedTexture& texture_;
  PrefixDecoder decoder_;
  uint64_t fed_ = 0;
};

class Surveyor {
 public:
  Surveyor(const CodedModel& model, const ViewSet& views)
      : model_(model),
        turntable_(model.bounds, views),
        finest_size_(std::clamp(kFinestMeshSize, model.first_mesh_size(), model.mesh.bytes.size())),
        finest_(MeshPrefixes(model).at(finest_size_)) {
    turntable_.set_materials(model.materials, model.textures.size(), Lighting::lit);
  }

  Survey run(Log& log) {
    const std::vector<uint64_t> budgets = choose_budgets();
    Progress progress(log, "renders", budgets.size() + 1);
    show_textures(UINT64_MAX);
    turntable_.set_meshes(finest_);
    whole_ = turntable_.shoot();
    progress.step();
    for (const uint64_t bytes : budgets) {
      measure(bytes);
      progress.step();
    }
    survey_.mesh.push_back({model_.mesh.bytes.size(), 0});
    return std::move(survey_);
  }

 private:
  /// Closer together at first, where the choices show.
  [[nodiscard]] std::vector<uint64_t> choose_budgets() const {
    std::vector<uint64_t> budgets = {0};
    for (uint64_t bytes = 512; bytes < finest_size_; bytes *= 2) budgets.push_back(bytes);
    return budgets;
  }

  /// Returns how many bytes of each that takes.
  std::vector<uint64_t> show_textures(uint64_t bytes) {
    std::vector<uint64_t> sizes;
    sizes.reserve(model_.textures.size());
    for (const RatedTexture& texture : model_.textures) sizes.push_back(texture.file.size());
    const std::vector<uint32_t> used = used_textures(model_.materials);
    for (const uint32_t i : used) textures_.try_emplace(i, model_.textures[i]);
    std::vector<MipChain> chains(used.size());
    parallel_for(used.size(), [&](size_t i) {
      // The decoders of all whole textures might not fit in memory together.
      TexturePrefixes own(model_.textures[used[i]]);
      chains[i] = (bytes == UINT64_MAX ? own : textures_.at(used[i])).at(bytes);
    });
    for (size_t i = 0; i < used.size(); ++i) {
      turntable_.set_texture(used[i], chains[i]);
      sizes[used[i]] = model_.textures[used[i]].usable(bytes);
    }
    return sizes;
  }

  void measure(uint64_t bytes) {
    const std::vector<uint64_t> sizes = show_textures(bytes);
    turntable_.set_meshes(finest_);
    const Pictures blurred = turntable_.shoot();
    survey_.pairs.push_back({model_.mesh.bytes.size(), sizes, mean_squared_error(blurred, whole_)});
    const uint64_t mesh_bytes = std::max(bytes, model_.first_mesh_size());
    if (mesh_bytes >= finest_size_) return;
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
  std::map<uint32_t, TexturePrefixes> textures_;
  Pictures whole_;
  Survey survey_;
};

}  // namespace

Survey survey(const CodedModel& model, const ViewSet& views, Log& log) {
  return Surveyor(model, views).run(log);
}

/// It takes many pictures, and only their sums count, so they are small and the mesh is coarse.
std::vector<Exposure> survey_exposures(const CodedModel& model,
                                       std::span<const TextureSample> textures, ViewSet views,
                                       Log& log) {
  views.size /= 2;
  Turntable turntable(model.bounds, views);
  turntable.set_meshes(
      MeshPrefixes(model).at(std::max(kFinestMeshSize / 4, model.first_mesh_size())));
  return measure_exposures(turntable, model.materials, textures, log);
}

}  // namespace ptm
