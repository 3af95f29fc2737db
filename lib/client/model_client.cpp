#include "lib/client/model_client.h"

namespace ptm {

/// Decodes, and remembers what it has given out.
class ModelClient::Refiner {
 public:
  Refinement refine(ByteSpan bytes, bool are_last, ForEach for_each) {
    decoder_.feed(bytes);
    if (decoder_.triangle_count() == 0) {
      if (are_last) throw_truncated("the file ends before its first triangles");
      return {};
    }
    const model::Description& description = *decoder_.reader().description();
    Refinement refinement;
    const model::Assembler& assembler = decoder_.assembler();
    if (revision_ == 0) {
      const auto first = std::make_shared<model::Description>(description);
      first->manifest = assembler.manifest();
      refinement.description = first;
    }
    if (std::exchange(revision_, decoder_.revision()) != decoder_.revision())
      refinement.accessors = assembler.accessors(decoder_.surface());
    std::vector<uint32_t> changed;
    for (const uint32_t texture : used_textures(description.materials)) {
      const uint64_t progress = decoder_.textures()[texture].progress();
      const auto [given, is_first] = progress_.try_emplace(texture, progress);
      if (std::exchange(given->second, progress) == progress && !is_first) continue;
      changed.push_back(texture);
      refinement.textures[texture] = {};
    }
    for_each(changed.size(), [&](size_t i) {
      const PrefixDecoder& texture = decoder_.textures()[changed[i]];
      refinement.textures.at(changed[i]) = mip_chain(texture.image(texture.useful_level()));
    });
    return refinement;
  }

 private:
  model::Decoder decoder_;
  uint64_t revision_ = 0;
  std::map<uint32_t, uint64_t> progress_;
};

ModelClient::ModelClient(std::string file)
    : download_(std::move(file)), refiner_(std::make_shared<Refiner>()) {}

void ModelClient::step() {
  if (!download_.is_described() && (!download_.fresh().empty() || has_all())) {
    const std::optional<model::Header> header = model::read_header(download_.fresh());
    if (!header) throw_cut_index();
    download_.describe(header->units.end, header->unit_size);
  }
  download_.step();
}

ModelClient::Job ModelClient::take_job() {
  if (!refiner_ || !download_.is_described() || (download_.fresh().empty() && !has_all()))
    return {};
  return [refiner = has_all() ? std::exchange(refiner_, nullptr) : refiner_,
          bytes = download_.take(), are_last = has_all()](ForEach for_each) {
    return refiner->refine(bytes, are_last, for_each);
  };
}

}  // namespace ptm
