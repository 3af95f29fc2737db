#include "api/ptm/ptm.h"

#include <map>

#include "api/views.h"
#include "formats/model/file_decoder.h"

using ptm::api::view_of;

struct PtmDecoder {
  /// What has been handed out since the last bytes came.
  struct Shown {
    std::map<size_t, PtmTexture> textures;
    std::map<std::pair<size_t, uint32_t>, std::pair<ptm::Image, PtmImage>> images;
    PtmModel model{};
    std::vector<ptm::Mesh> meshes;
    std::vector<PtmMesh> mesh_views;
    std::map<size_t, ptm::api::MaterialView> materials;
  };

  /// No exception may reach C.
  template <class Work>
  auto guarded(const Work& work) noexcept -> decltype(work()) {
    if (status < 0) return {};
    try {
      return work();
    } catch (const std::bad_alloc&) {
      fail(PTM_OUT_OF_MEMORY, "out of memory");
    } catch (const ptm::FormatError& error) {
      const bool unsupported = error.kind() == ptm::FormatError::Kind::unsupported;
      fail(unsupported ? PTM_UNSUPPORTED : PTM_CORRUPT, error.what());
    } catch (const std::exception& error) {
      fail(PTM_CORRUPT, error.what());
    }
    return {};
  }

  void fail(PtmStatus failure, std::string_view text) {
    status = failure;
    text.copy(cause.data(), cause.size() - 1);
  }

  ptm::FileDecoder file;
  Shown shown;
  PtmStatus status = PTM_NEEDS_MORE;
  std::array<char, 256> cause{};
};

const char* ptm_version() { return PTM_VERSION; }

PtmDecoder* ptm_open() { return new (std::nothrow) PtmDecoder; }

void ptm_close(PtmDecoder* decoder) { delete decoder; }

PtmStatus ptm_feed(PtmDecoder* decoder, const void* bytes, size_t size) {
  const bool complete = decoder->guarded([&] {
    decoder->shown = {};
    decoder->file.feed({static_cast<const uint8_t*>(bytes), size});
    return decoder->file.is_complete();
  });
  if (complete) decoder->status = PTM_COMPLETE;
  return decoder->status;
}

PtmStatus ptm_status(const PtmDecoder* decoder) { return decoder->status; }

const char* ptm_error(const PtmDecoder* decoder) { return decoder->cause.data(); }

const PtmTexture* ptm_texture(PtmDecoder* decoder, size_t index) {
  return decoder->guarded([&]() -> const PtmTexture* {
    if (index >= decoder->file.textures().size()) return nullptr;
    return &(decoder->shown.textures[index] = view_of(decoder->file.textures()[index]));
  });
}

const PtmImage* ptm_image(PtmDecoder* decoder, size_t texture, uint32_t level) {
  return decoder->guarded([&]() -> const PtmImage* {
    const PtmTexture* known = ptm_texture(decoder, texture);
    if (known == nullptr || level < known->finest_level || level >= known->level_count)
      return nullptr;
    auto& [image, view] = decoder->shown.images[{texture, level}];
    if (image.data.empty()) image = decoder->file.textures()[texture].image(level);
    return &(view = view_of(image));
  });
}

const PtmModel* ptm_model(PtmDecoder* decoder) {
  return decoder->guarded([&]() -> const PtmModel* {
    const ptm::model::Decoder* model = decoder->file.model();
    if (model == nullptr) return nullptr;
    const ptm::model::Description& description = *model->reader().description();
    const glm::dvec3 origin = description.origin;
    return &(decoder->shown.model = {{origin.x, origin.y, origin.z},
                                     model->triangle_count(),
                                     description.whole.triangles});
  });
}

const PtmMesh* ptm_mesh(PtmDecoder* decoder, size_t index) {
  return decoder->guarded([&]() -> const PtmMesh* {
    PtmDecoder::Shown& shown = decoder->shown;
    if (shown.meshes.empty() && decoder->file.model() != nullptr) {
      shown.meshes = decoder->file.model()->meshes();
      for (const ptm::Mesh& mesh : shown.meshes) shown.mesh_views.push_back(view_of(mesh));
    }
    return index < shown.mesh_views.size() ? &shown.mesh_views[index] : nullptr;
  });
}

const PtmMaterial* ptm_material(PtmDecoder* decoder, size_t index) {
  return decoder->guarded([&]() -> const PtmMaterial* {
    const ptm::model::Decoder* model = decoder->file.model();
    if (model == nullptr) return nullptr;
    const std::vector<ptm::Material>& materials = model->reader().description()->materials;
    if (index >= materials.size()) return nullptr;
    return decoder->shown.materials.try_emplace(index, materials[index]).first->second.get();
  });
}
