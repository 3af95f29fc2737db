#include "lib/quality/allocation.h"

#include <cmath>

namespace ptm {
namespace {

/// No picture measures what clips and lines are worth, so they get one byte in this many.
constexpr uint64_t kBytesForOneOfBlocks = 4;

class Allocator {
 public:
  Allocator(const CodedModel& model, const Measure& measure, uint64_t description_size,
            uint64_t unit_size, Schedule schedule)
      : model_(model),
        measure_(measure),
        unit_size_(unit_size),
        schedule_(schedule),
        description_left_(description_size),
        textures_(measure.textures),
        by_texture_(model.textures.size()) {}

  Plan run() {
    Plan plan;
    while (description_left_ > 0 || mesh_left() > 0 || sent_.textures < textures_.curve.end() ||
           data_sent_ < model_.blocks_size + model_.finish_size) {
      plan.units.push_back(fill(plan.units.size()));
      plan.qualities.push_back(quality());
    }
    return plan;
  }

 private:
  [[nodiscard]] uint64_t mesh_left() const { return model_.mesh.bytes.size() - sent_.mesh; }

  model::Unit fill(size_t number) {
    const uint32_t steps = model_.mesh.steps_within(sent_.mesh);
    model::UnitFiller filler(unit_size_, number,
                             model_.mesh.steps_within(sent_.mesh + unit_size_) - steps);
    description_left_ -= filler.add(model::kDescriptionStream, description_left_);
    add_mesh(filler, model_.first_mesh_size() - std::min(sent_.mesh, model_.first_mesh_size()));
    if (description_left_ == 0 && sent_.mesh >= model_.first_mesh_size()) {
      add_data(filler,
               std::min(model_.blocks_size, data_sent_ + (unit_size_ / kBytesForOneOfBlocks)));
      add_mesh(filler, mesh_share(filler.room_for(model::kMeshStream)));
      add_textures(filler);
      add_mesh(filler, unit_size_);
      if (mesh_left() == 0 && next_piece_ == textures_.pieces.size())
        add_data(filler, model_.blocks_size + model_.finish_size);
      ++refinements_;
    }
    filler.unit.steps = model_.mesh.steps_within(sent_.mesh) - steps;
    return std::move(filler.unit);
  }

  [[nodiscard]] uint64_t mesh_share(uint64_t room) const {
    switch (schedule_) {
      case Schedule::mxq:
        return best_mesh_share(measure_, textures_.curve, sent_, room);
      case Schedule::mesh_first:
        return room;
      case Schedule::texture_first:
        return 0;
      case Schedule::interleaved:
        return refinements_ % 2 == 0 ? room : 0;
      case Schedule::half:
        break;
    }
    return room / 2;
  }

  void add_mesh(model::UnitFiller& filler, uint64_t size) {
    sent_.mesh += filler.add(model::kMeshStream, std::min(size, mesh_left()));
  }

  void add_data(model::UnitFiller& filler, uint64_t end) {
    if (end > data_sent_)
      data_sent_ += filler.add(model::data_stream(model_.textures.size()), end - data_sent_);
  }

  void add_textures(model::UnitFiller& filler) {
    for (; next_piece_ < textures_.pieces.size(); ++next_piece_) {
      auto& [texture, left] = textures_.pieces[next_piece_];
      const uint64_t added = filler.add(model::kFirstTextureStream + texture, left);
      by_texture_[texture] += added;
      sent_.textures += added;
      left -= added;
      if (left > 0) return;
    }
  }

  [[nodiscard]] double quality() const {
    if (sent_.mesh < model_.first_mesh_size()) return 0;
    std::vector<uint64_t> usable = by_texture_;
    for (size_t i = 0; i < usable.size(); ++i) usable[i] = model_.textures[i].usable(usable[i]);
    return measure_.quality(
        measure_.loss(measure_.mesh.at(sent_.mesh), measure_.texture_loss(usable)));
  }

  const CodedModel& model_;
  const Measure& measure_;
  uint64_t unit_size_;
  Schedule schedule_;
  uint64_t description_left_;
  MergedStreams textures_;  ///< Its pieces shrink as they are sent.
  size_t next_piece_ = 0;
  size_t refinements_ = 0;
  uint64_t data_sent_ = 0;
  Share sent_;
  std::vector<uint64_t> by_texture_;
};

}  // namespace

uint64_t best_mesh_share(const Measure& measure, const ErrorCurve& textures, Share sent,
                         uint64_t room) {
  const uint64_t batches = std::max<uint64_t>(1, (room + (kBatchSize / 2)) / kBatchSize);
  uint64_t best = 0;
  double least = INFINITY;
  for (uint64_t batch = 0; batch <= batches; ++batch) {
    const uint64_t share = std::min(room * batch / batches, measure.mesh.end() - sent.mesh);
    const double loss =
        measure.loss(measure.mesh.at(sent.mesh + share), textures.at(sent.textures + room - share));
    if (loss > least) continue;
    least = loss;
    best = share;
  }
  return best;
}

Plan allocate(const CodedModel& model, const Measure& measure, uint64_t description_size,
              uint64_t unit_size, Schedule schedule) {
  return Allocator(model, measure, description_size, unit_size, schedule).run();
}

}  // namespace ptm
