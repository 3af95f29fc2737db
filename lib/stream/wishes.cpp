#include "lib/stream/wishes.h"

#include <algorithm>

namespace ptm {
namespace {

/// The levels that something might go on to.
struct Choice {
  std::span<const double> worths;
  size_t have;
  size_t least;
  size_t most;
};

double by_the_byte(double worth, uint64_t bytes, const WishLimits& limits) {
  return worth / static_cast<double>(std::max(bytes + kHeaderBytes, limits.request_cost));
}

std::vector<Wish> wishes_for_bases(const Appraisal& appraisal, const WishLimits& limits,
                                   const Store& store) {
  std::vector<scene::PieceEntry> bases;
  for (const auto& [piece, base] : appraisal.bases) {
    if (store.geometry.is_to_ask({Item::Kind::base, piece})) bases.push_back(base.entry);
  }
  std::vector<Wish> wishes;
  const RunCosts costs{.request = limits.request_cost, .longest = limits.longest_run};
  for (Run& run : join_into_runs(bases, store.map.bases, costs)) {
    const uint64_t size = run.back().base.end - run.front().base.begin;
    double urgency = 0;
    for (const scene::PieceEntry& entry : run) {
      const double worth = appraisal.bases.at(entry.piece).worth;
      urgency = appraisal.is_by_the_byte ? urgency + by_the_byte(worth, size, limits)
                                         : std::max(urgency, worth);
    }
    wishes.push_back({urgency, {Item::Kind::base}, 0, std::move(run)});
  }
  return wishes;
}

/// By the byte, it goes as far as gives the most for its cost. Otherwise it takes one level, or as
/// many as are worth a request.
template <class BytesFor>
Wish next_step(Item item, const Choice& choice, bool is_by_the_byte, const WishLimits& limits,
               const BytesFor& bytes_for) {
  Wish wish{0, item};
  double worth = 0;
  for (size_t levels = choice.have + 1; levels <= choice.most; ++levels) {
    worth += choice.worths[levels - 1];
    if (levels < choice.least) continue;
    const uint64_t bytes = bytes_for(levels);
    if (static_cast<double>(bytes) > limits.longest_download) break;
    const double urgency =
        is_by_the_byte ? by_the_byte(worth, bytes, limits) : choice.worths[choice.have];
    if (urgency >= wish.urgency) wish = {urgency, item, levels};
    if (!is_by_the_byte && bytes >= limits.request_cost) break;
  }
  return wish;
}

}  // namespace

std::vector<Wish> wishes_of(const Appraisal& appraisal, const WishLimits& limits,
                            const Store& store) {
  std::vector<Wish> wishes = wishes_for_bases(appraisal, limits, store);
  for (const auto& [district, worth] : appraisal.pages) {
    const uint64_t size = store.map.districts[district].page.size();
    wishes.push_back({appraisal.is_by_the_byte ? by_the_byte(worth, size, limits) : worth,
                      {Item::Kind::page, district}});
  }
  for (const auto& [piece, worths] : appraisal.pieces) {
    const Geometry* geometry = store.geometry.piece(piece);
    if (geometry == nullptr) continue;
    wishes.push_back(next_step(
        {Item::Kind::details, piece}, {worths, geometry->piece.levels_here(), 0, worths.size()},
        appraisal.is_by_the_byte, limits,
        [&](size_t levels) { return geometry->piece.details_for(levels).size(); }));
  }
  for (const auto& [index, texture] : appraisal.textures) {
    const TextureLevels& own = store.textures[index];
    if (limits.texture_levels[index] <= own.count()) continue;
    const auto bytes_for = [&, number = index](size_t levels) {
      return store.textures.bytes_to_ask(number, levels);
    };
    // A level that is too small for a request of its own takes the next ones along.
    size_t most = limits.texture_levels[index];
    while (most < own.total() && own.range_for(most).size() < limits.request_cost) ++most;
    const std::optional<size_t> goal = store.textures.goal(index);
    wishes.push_back(
        next_step({Item::Kind::texture, index},
                  {texture.fetching, own.count(), goal.value_or(0), goal.value_or(most)},
                  appraisal.is_by_the_byte, limits, bytes_for));
  }
  std::erase_if(wishes, [](const Wish& wish) { return !(wish.urgency > 0); });
  std::ranges::stable_sort(wishes, std::greater(), &Wish::urgency);
  return wishes;
}

}  // namespace ptm
