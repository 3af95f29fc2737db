#include "lib/client/file_client.h"

#include "formats/common/hash.h"

namespace ptm {

void FileClient::set_limits(uint64_t memory, uint32_t longest_side) {
  memory_ = memory;
  longest_side_ = longest_side;
}

double FileClient::pixels_per_unit() const {
  constexpr double kThumbnail = 128;
  return pixels_per_unit_.value_or(kThumbnail / size_);
}

bool FileClient::wants(uint32_t texture) const {
  return detail_->shows(texture) || used_.contains(texture) || std::isinf(pixels_per_unit());
}

void FileClient::feed() {
  const Bytes bytes = download_.take();
  if (!download_.is_described() && model::is_model(bytes)) {
    if (const std::optional<model::Header> header = model::read_header(bytes))
      download_.describe(header->units.end, header->unit_size);
  }
  decoder_->feed(bytes, [this](uint32_t texture, ByteSpan own) {
    if (texture >= textures_.size()) textures_.resize(texture + 1);
    textures_[texture].feed(own);
  });
  if (!download_.is_described() && decoder_->size()) download_.describe(*decoder_->size(), 1);
  if (decoder_->is_texture() && !detail_) {
    detail_.emplace();
    use(0);
  }
}

FileUpdate FileClient::step() {
  FileUpdate update;
  if (decoder_) feed();
  model::Decoder* model = decoder_ ? decoder_->model() : nullptr;
  if (model != nullptr) refine_model(*model, download_.has_all(), update);
  if (detail_) choose_levels();
  lack_ = download_.has_all() ? 0 : lack();
  // Other streams lie between the bytes that are lacking, so a stride is never very short. Nor is
  // it long before the link has been measured, nor so long that it would take much memory.
  constexpr uint64_t kFirstStride = 32 << 10;
  constexpr uint64_t kLongestStride = 1 << 20;
  const uint64_t received = download_.received();
  const uint64_t stride = std::clamp(lack_, received / 8, kFirstStride + (2 * received));
  download_.step(lack_ == 0 ? 0 : received + std::min(stride, kLongestStride));
  is_settled_ = lack_ == 0 && requests().idle();
  if (model != nullptr && is_settled_) refine_model(*model, true, update);
  for (const auto& [texture, level] : levels_) {
    if (std::optional<TextureJob> job = textures_[texture].take_job(texture, level, is_settled_))
      update.jobs.push_back(*std::move(job));
  }
  if (!has_picture_ && model == nullptr && !update.jobs.empty())
    update.shape = textures_[0].layout()->shape;
  has_picture_ = has_picture_ || update.description || update.shape;
  if (download_.has_all()) {
    if (!has_picture_) throw_truncated("the file ends before its first picture");
    decoder_.reset();
  }
  return update;
}

/// All accessors are made anew each time, so that waits until the mesh has grown by a quarter.
void FileClient::refine_model(model::Decoder& model, bool is_last, FileUpdate& update) {
  constexpr uint32_t kEnoughToMeasure = 20'000;
  const model::Description& description = *model.reader().description();
  const uint32_t triangles = model.triangle_count();
  if (triangles == 0 || (triangles < description.base_triangles && !is_last)) return;
  const model::Assembler& assembler = model.assembler();
  const bool is_due = is_last || assembler.blocks_here() != blocks_ ||
                      triangles == description.shown_triangles ||
                      triangles >= triangles_ + (triangles_ / 4);
  if (!is_due || std::exchange(revision_, model.revision()) == model.revision()) return;
  blocks_ = assembler.blocks_here();
  has_blocks_ = blocks_ >= assembler.manifest()->block_sizes.size();
  const gltf::Accessors accessors = assembler.accessors(model.surface());
  if (!detail_) {
    update.description.emplace(description).manifest = assembler.manifest();
    size_ = description.bounds.diagonal();
  }
  if (std::exchange(triangles_, triangles) == 0 || triangles <= kEnoughToMeasure)
    detail_.emplace(description.materials, assembler.manifest()->graph, accessors);
  for (uint32_t i = 0; i < accessors.size(); ++i) {
    if (!accessors[i]) continue;
    const uint64_t hash = hash64(bytes_of(accessors[i]->words));
    if (std::exchange(accessor_hashes_[i], hash) != hash) update.accessors[i] = accessors[i];
  }
  for (const auto& view : assembler.views()) {
    if (views_.insert(view.first).second) update.views.insert(view);
  }
}

/// Where memory is short, the largest texture gives up a level.
void FileClient::choose_levels() {
  if (pixels_per_unit_) most_pixels_per_unit_ = std::max(most_pixels_per_unit_, *pixels_per_unit_);
  const double pixels = std::max(most_pixels_per_unit_, pixels_per_unit());
  std::multimap<uint64_t, uint32_t, std::greater<>> by_size;
  memory_wanted_ = 0;
  for (uint32_t i = 0; i < textures_.size(); ++i) {
    if (!textures_[i].layout() || (!wants(i) && !levels_.contains(i))) continue;
    const ImageShape& shape = textures_[i].layout()->shape;
    uint32_t& level = levels_[i] = detail_->level_for(i, shape, pixels);
    while (std::max(shape.width, shape.height) >> level > longest_side_) ++level;
    memory_wanted_ += by_size.emplace(textures_[i].resident_size(level), i)->first;
  }
  for (uint64_t total = memory_wanted_; total > memory_ && !by_size.empty();) {
    const auto [size, i] = *by_size.begin();
    by_size.erase(by_size.begin());
    if (levels_[i] + 1 == textures_[i].layout()->shape.level_count()) continue;
    total -= size - by_size.emplace(textures_[i].resident_size(++levels_[i]), i)->first;
  }
}

uint64_t FileClient::lack() {
  constexpr uint64_t kLackOfAFirstPicture = 32 << 10;
  if (!detail_) return kLackOfAFirstPicture;
  if (std::isinf(pixels_per_unit())) return *decoder_->size() - download_.received();
  // A file this small that the packer has put behind all the rest is hardly more than its mean.
  constexpr uint64_t kFlatTexture = 256;
  const model::Decoder* model = decoder_->model();
  uint64_t bytes = 0;
  for (uint32_t i = 0; i < textures_.size(); ++i) {
    if (!wants(i)) continue;
    if (const std::optional<TextureLayout>& layout = textures_[i].layout()) {
      const uint32_t level = detail_->level_for(i, layout->shape, pixels_per_unit());
      bytes += textures_[i].lacks(std::max(level, levels_.at(i)));
    } else if (model == nullptr || model->reader().description()->textures[i].size > kFlatTexture) {
      ++bytes;
    }
  }
  if (model == nullptr) return bytes;
  const model::Description& description = *model->reader().description();
  const double whole = description.shown_triangles;
  const double triangles =
      std::min(whole, detail_->triangles_for(pixels_per_unit())) - model->triangle_count();
  if (triangles > 0)
    bytes +=
        1 + static_cast<uint64_t>(static_cast<double>(description.mesh_size) * triangles / whole);
  return bytes + (has_blocks_ ? 0 : 1);
}

double FileClient::progress() const {
  const auto received = static_cast<double>(download_.received());
  return received == 0 ? 0 : received / (received + static_cast<double>(lack_));
}

}  // namespace ptm
