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
    for (const uint32_t texture : drawn_textures(description.materials)) {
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
    : file_(std::move(file)), refiner_(std::make_shared<Refiner>()) {
  // The size of a unit is not known yet, but this is the usual one.
  constexpr uint64_t kFirstRequest = 8 << 10;
  request(kFirstRequest);
}

void ModelClient::request(uint64_t end) {
  const ByteRange range{std::exchange(requested_, end), end};
  requests_.submit({file_, range, true}, [this, range](ByteSpan reply) {
    return [this, range, bytes = to_bytes(reply)]() mutable { accept(range, std::move(bytes)); };
  });
}

void ModelClient::accept(ByteRange range, Bytes bytes) {
  if (range.begin == 0) {
    header_ = model::read_header(bytes);
    if (!header_) throw_cut_index();
    end_ = header_->units.end;
  }
  if (bytes.size() < range.size()) end_ = std::min(end_, range.begin + bytes.size());
  early_[range.begin] = std::move(bytes);
  for (; !early_.empty() && early_.begin()->first == received_; early_.erase(early_.begin())) {
    const Bytes& next = early_.begin()->second;
    undecoded_.insert(undecoded_.end(), next.begin(), next.end());
    received_ += next.size();
  }
}

void ModelClient::step() {
  while (header_ && requested_ < end_ && requests_.has_spare_time()) {
    const uint64_t unit = header_->unit_size;
    const uint64_t last =
        std::max(requested_ / unit + 1, (requested_ + requests_.burst_size()) / unit);
    request(std::min(end_, last * unit));
  }
}

ModelClient::Job ModelClient::take_job() {
  if (!refiner_ || (undecoded_.empty() && !has_all())) return {};
  return [refiner = has_all() ? std::exchange(refiner_, nullptr) : refiner_,
          bytes = std::exchange(undecoded_, {}), are_last = has_all()](ForEach for_each) {
    return refiner->refine(bytes, are_last, for_each);
  };
}

double ModelClient::share() const {
  return header_ ? std::min(1.0, static_cast<double>(received_) /
                                     static_cast<double>(header_->units.end))
                 : 0;
}

}  // namespace ptm
