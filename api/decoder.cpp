// The C functions for textures and models.

#include <map>

#include "api/document_view.h"
#include "api/status.h"
#include "api/views.h"
#include "formats/model/file_decoder.h"
#include "lib/geometry/poser.h"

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
    std::unique_ptr<ptm::api::DocumentView> document;
  };

  /// Returns `get(document)`, or null if there is none.
  template <class Get>
  auto from_document(const Get& get) {
    return status.guarded([&] {
      if (!shown.document && file.model() != nullptr)
        shown.document = std::make_unique<ptm::api::DocumentView>(*file.model());
      return shown.document ? get(*shown.document) : nullptr;
    });
  }

  ptm::FileDecoder file;
  Shown shown;
  ptm::api::Status status;
};

namespace {

/// Without the finish, since they may change only when the number of triangles does.
std::vector<ptm::Mesh> placed_meshes(ptm::model::Decoder& model) {
  const ptm::model::Description& description = *model.reader().description();
  if (!description.manifest) return model.meshes();
  return ptm::rest_meshes(description.manifest->graph,
                          model.assembler().accessors(model.surface(), false), description.origin);
}

}  // namespace

const char* ptm_version() { return PTM_VERSION; }

PtmDecoder* ptm_open() { return new (std::nothrow) PtmDecoder; }

void ptm_close(PtmDecoder* decoder) { delete decoder; }

PtmStatus ptm_feed(PtmDecoder* decoder, const void* bytes, size_t size) {
  const bool complete = decoder->status.guarded([&] {
    decoder->shown = {};
    decoder->file.feed({static_cast<const uint8_t*>(bytes), size});
    return decoder->file.is_complete();
  });
  if (complete) decoder->status.set(PTM_COMPLETE);
  return decoder->status.code();
}

PtmStatus ptm_status(const PtmDecoder* decoder) { return decoder->status.code(); }

const char* ptm_error(const PtmDecoder* decoder) { return decoder->status.cause(); }

const PtmTexture* ptm_texture(PtmDecoder* decoder, size_t index) {
  return decoder->status.guarded([&]() -> const PtmTexture* {
    if (index >= decoder->file.textures().size()) return nullptr;
    return &(decoder->shown.textures[index] = view_of(decoder->file.textures()[index]));
  });
}

const PtmImage* ptm_image(PtmDecoder* decoder, size_t texture, uint32_t level) {
  return decoder->status.guarded([&]() -> const PtmImage* {
    const PtmTexture* known = ptm_texture(decoder, texture);
    if (known == nullptr || level < known->finest_level || level >= known->level_count)
      return nullptr;
    auto& [image, view] = decoder->shown.images[{texture, level}];
    if (image.data.empty()) image = decoder->file.textures()[texture].image(level);
    return &(view = view_of(image));
  });
}

const PtmModel* ptm_model(PtmDecoder* decoder) {
  return decoder->status.guarded([&]() -> const PtmModel* {
    const ptm::model::Decoder* model = decoder->file.model();
    if (model == nullptr) return nullptr;
    const ptm::model::Description& description = *model->reader().description();
    const glm::dvec3 origin = description.origin;
    return &(decoder->shown.model = {{origin.x, origin.y, origin.z},
                                     model->triangle_count(),
                                     description.shown_triangles});
  });
}

const PtmMesh* ptm_mesh(PtmDecoder* decoder, size_t index) {
  return decoder->status.guarded([&]() -> const PtmMesh* {
    PtmDecoder::Shown& shown = decoder->shown;
    if (shown.meshes.empty() && decoder->file.model() != nullptr) {
      shown.meshes = placed_meshes(*decoder->file.model());
      for (const ptm::Mesh& mesh : shown.meshes) shown.mesh_views.push_back(view_of(mesh));
    }
    return index < shown.mesh_views.size() ? &shown.mesh_views[index] : nullptr;
  });
}

const PtmMaterial* ptm_material(PtmDecoder* decoder, size_t index) {
  return decoder->status.guarded([&]() -> const PtmMaterial* {
    const ptm::model::Decoder* model = decoder->file.model();
    if (model == nullptr) return nullptr;
    const std::vector<ptm::Material>& materials = model->reader().description()->materials;
    if (index >= materials.size()) return nullptr;
    return decoder->shown.materials.try_emplace(index, materials[index]).first->second.get();
  });
}

const PtmDocument* ptm_document(PtmDecoder* decoder) {
  return decoder->from_document([](auto& view) { return view.document(); });
}

const PtmAccessor* ptm_accessor(PtmDecoder* decoder, size_t index) {
  return decoder->from_document([&](auto& view) { return view.accessor(index); });
}

const PtmBufferView* ptm_buffer_view(PtmDecoder* decoder, size_t index) {
  return decoder->from_document([&](auto& view) { return view.buffer_view(index); });
}

const PtmMesh* ptm_local_mesh(PtmDecoder* decoder, size_t mesh, size_t primitive) {
  return decoder->from_document([&](auto& view) { return view.local_mesh(mesh, primitive); });
}
