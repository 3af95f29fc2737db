#include "lib/impostor/session.h"

#include "lib/impostor/colour.h"

namespace ptm::impostor {
namespace {

/// If a still camera needs more increments than this, a whole new picture ends the matter.
constexpr uint32_t kMostIncrementsHere = 5;
/// Of the leaves that are free, an increment leaves some for the next.
constexpr double kShareOfFreeLeaves = 0.85;
/// Of a reply's bytes, this many for each leaf: its own few, and the rest for colour.
constexpr double kAllowanceForALeaf = 10;
/// Decibels. An increment stands among pixels that have been resampled, and need be no better.
constexpr double kLessInAnIncrement = 3;

}  // namespace

const Bytes& Session::answer(const Query& query, ServerState& server) {
  if (query == last_query_) return last_answer_;
  const bool follows =
      last_query_ && query.after == last_query_->after + 1 && query.display == last_query_->display;
  if (!follows) *this = Session();
  if (follows && query.view != last_query_->view) {
    increments_here_ = 0;
    is_settled_ = false;
  }
  // Should this fail, the next query starts anew.
  last_query_.reset();

  Update update{.number = query.after + 1, .starts_anew = !follows};
  // At rest, what the client has is sharpened before more is added.
  if (!is_settled_ && (increments_here_ == 0 || unsent_colour() == 0))
    is_settled_ = add_increment(query, server, update);
  const uint64_t allowance = query.allowance.value_or(UINT32_MAX);
  const uint64_t mesh_size = update.added ? update.added->mesh.size() : 0;
  send_colour(allowance - std::min(allowance / 2, mesh_size), update);
  update.unsent_colour = unsent_colour();
  update.is_final = is_settled_ && update.unsent_colour == 0;
  last_answer_ = encode_update(update);
  last_query_ = query;
  return last_answer_;
}

Session::Plan Session::plan_increment(const Query& query, ServerState& server, Review& review) {
  constexpr double kMostOfAPicture = 0.65;
  for (auto& [id, upload] : uploads_)
    upload.set_leaves(database_.at(id).leaves, review.dropped(id));
  const PixelMap<Finding>& findings = server.renderer.inspect(uploads_);
  review.judge(findings, increments_here_ > 0);
  Plan plan{review.needed(findings)};
  if (std::ranges::count(plan.needed.values, 1) == 0) return {};
  if (review.make_room_for_an_impostor()) plan.needed = review.needed(findings);

  const size_t budget = query.display.triangle_budget / kTrianglesInALeaf;
  const double share = static_cast<double>(std::ranges::count(plan.needed.values, 1)) /
                       static_cast<double>(plan.needed.values.size());
  const auto free = static_cast<double>(budget - review.leaves_in_view());
  // The least that would do for a fair mesh of that share.
  const double wanted = 1 + (static_cast<double>(budget) * (share + 0.05) / 3);
  plan.is_whole =
      share > kMostOfAPicture || increments_here_ >= kMostIncrementsHere || free < wanted;
  if (plan.is_whole) {
    review.drop_all_in_view();
    plan.needed.reset(findings.size, 1);
  }
  const double leaves =
      std::min<double>(kShareOfFreeLeaves * static_cast<double>(budget - review.leaves_in_view()),
                       query.allowance.value_or(UINT32_MAX) / kAllowanceForALeaf);
  // An increment is no finer than what it adds to, or it would take all the budget.
  plan.limits = {std::max<size_t>(1, static_cast<size_t>(leaves)), plan.is_whole ? 0 : tree_error_};
  return plan;
}

bool Session::add_increment(const Query& query, ServerState& server, Update& update) {
  const Shot& shot = server.renderer.shoot(query.view, query.display);
  Review review(database_, shot.reference, server.quality);
  const Plan plan = plan_increment(query, server, review);
  const bool has_judged_colour = increments_here_++ > 0;
  if (plan.needed.values.empty()) {
    drop(review, update);
    return has_judged_colour;
  }

  server.planes.measure(shot, plan.needed);
  const RegionTree tree = grow_tree(server.planes, query.display.size, plan.limits);
  if (plan.is_whole) tree_error_ = tree.error;
  CodedMesh mesh = encode_mesh(query.display.size, tree.draft);
  review.trim_to((query.display.triangle_budget / kTrianglesInALeaf) - mesh.leaves.size());
  drop(review, update);

  std::vector<CodedTile> tiles = code_colour(
      shot, mesh.leaves, server.quality.psnr - (plan.is_whole ? 0 : kLessInAnIncrement));
  Impostor& impostor = database_[update.number] = {shot.reference, std::move(mesh.leaves)};
  update.added = {shot.reference, std::move(mesh.bytes)};
  for (CodedTile& coded : tiles) {
    update.added->tiles.push_back({coded.tile.region, coded.tile.coding});
    impostor.tiles.push_back(std::move(coded.tile));
  }
  sent_[update.number].resize(tiles.size());
  Upload& upload = uploads_.try_emplace(update.number, impostor).first->second;
  for (size_t i = 0; i < tiles.size(); ++i)
    upload.set_colour(impostor.tiles[i].region, tiles[i].rgb);
  return plan.is_whole;
}

void Session::drop(const Review& review, Update& update) {
  for (auto& [id, impostor] : database_) {
    std::vector<bool> dropped = review.dropped(id);
    drop_leaves(dropped, impostor.leaves);
    if (impostor.leaves.empty()) {
      update.dropped.push_back(id);
    } else if (impostor.leaves.size() < dropped.size()) {
      update.changes[id].dropped_leaves = std::move(dropped);
    }
  }
  for (const uint32_t id : update.dropped) {
    database_.erase(id);
    uploads_.erase(id);
    sent_.erase(id);
  }
}

uint64_t Session::unsent_colour() const {
  uint64_t bytes = 0;
  for (const auto& [id, impostor] : database_) {
    for (size_t i = 0; i < impostor.tiles.size(); ++i)
      bytes += impostor.tiles[i].stream.size() - sent_.at(id)[i];
  }
  return bytes;
}

/// Brings every tile up to the same share of its stream.
void Session::send_colour(uint64_t bytes, Update& update) {
  const auto end_for = [&](uint32_t id, size_t tile, double share) {
    const auto size = static_cast<double>(database_.at(id).tiles[tile].stream.size());
    return std::max(sent_.at(id)[tile], static_cast<size_t>(std::ceil(share * size)));
  };
  const auto cost_of = [&](double share) {
    uint64_t cost = 0;
    for (const auto& [id, sent] : sent_) {
      for (size_t i = 0; i < sent.size(); ++i) cost += end_for(id, i, share) - sent[i];
    }
    return cost;
  };
  double share = 1;
  if (cost_of(share) > bytes) {
    // The least that costs enough, so that every reply gets further.
    for (int halvings = 1; halvings < 24; ++halvings) {
      const double less = share - std::ldexp(1.0, -halvings);
      if (cost_of(less) >= bytes) share = less;
    }
  }
  for (auto& [id, sent] : sent_) {
    for (size_t i = 0; i < sent.size(); ++i) {
      const ByteRange range{sent[i], end_for(id, i, share)};
      if (range.size() == 0) continue;
      std::vector<Bytes>& more = update.changes[id].more_colour;
      more.resize(sent.size());
      more[i] = to_bytes(range.of(database_.at(id).tiles[i].stream));
      sent[i] = range.end;
    }
  }
}

}  // namespace ptm::impostor
