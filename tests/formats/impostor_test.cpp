#include <gmock/gmock.h>

#include <glm/vec4.hpp>

#include "formats/impostor/messages.h"
#include "lib/base/random.h"
#include "tests/formats/reference_range.h"
#include "tests/support/files.h"
#include "tests/support/queries.h"

namespace ptm::test {
namespace {

using impostor::Leaf;
using impostor::NodeKind;
using impostor::Region;
using reference::Int;

/// The mesh, as plainly as its specification puts it.
class PlainMesh {
 public:
  PlainMesh(ByteSpan bytes, glm::uvec2 size) : reader_(to_bytes(bytes)), coder_(reader_) {
    read({0, 0, size.x, size.y});
  }

  std::vector<Leaf> leaves;

 private:
  static Int bits_of(uint32_t number) { return static_cast<Int>(std::bit_width(number)); }

  void read(const Region& region) {
    const auto [x0, y0, x1, y1] = region;
    const Int size = std::min<Int>(bits_of(region.area()), 12) - 1;
    if (region.area() == 1 || !coder_.flag("split", {size})) {
      was_leaf_ = coder_.flag("leaf", {was_leaf_});
      if (was_leaf_) read_leaf(region, size / 3);
      return;
    }
    const bool along_x =
        y1 - y0 == 1 || (x1 - x0 != 1 && coder_.flag("across", {x1 - x0 > y1 - y0}));
    const auto side =
        static_cast<uint32_t>(coder_.plain(bits_of((along_x ? x1 - x0 : y1 - y0) - 2)) + 1);
    read(along_x ? Region{x0, y0, x0 + side, y1} : Region{x0, y0, x1, y0 + side});
    read(along_x ? Region{x0 + side, y0, x1, y1} : Region{x0, y0 + side, x1, y1});
  }

  [[nodiscard]] std::optional<Int> offer(Int x, Int y, bool from_left, Int t) const {
    for (const auto& [r, d] : leaves) {
      if (x < r.x0 || x >= r.x1 || y < r.y0 || y >= r.y1) continue;
      return from_left ? d[1] + ((Int{d[3]} - d[1]) * (t - r.y0) / r.height())
                       : d[2] + ((Int{d[3]} - d[2]) * (t - r.x0) / r.width());
    }
    return std::nullopt;
  }

  Int cut(Int size, Int corner, Int guess) {
    const auto depth_at = [](Int r) { return ((256 + (r % 256)) << (4 + (r / 256))) - 4096; };
    Int rung = 0;
    while (rung < 4096 && depth_at(rung + 1) - guess <= guess - depth_at(rung)) ++rung;
    Int k = 0;
    while (coder_.flag("change", {size, corner, std::min<Int>(k, 15)})) ++k;
    Int number = 1;
    for (; k > 0; k -= 16)
      number = (number << std::min<Int>(k, 16)) | coder_.plain(std::min<Int>(k, 16));
    return depth_at(rung + reference::as_signed(number - 1));
  }

  void read_leaf(const Region& region, Int size) {
    const Int x0 = region.x0;
    const Int y0 = region.y0;
    const auto joins = [&](const std::optional<Int>& depth, Int k) {
      return depth && coder_.flag("join", {size, k});
    };
    const auto left = offer(x0 - 1, y0, true, y0);
    const auto below = offer(x0, y0 - 1, false, x0);
    const Int k = joins(left, 0) ? 0 : joins(below, 1) ? 1 : -1;
    const Int last = leaves.empty() ? 4096 : leaves.back().depths[3];
    const Int d0 = k == 0   ? *left
                   : k == 1 ? *below
                            : cut(size, 0, below.value_or(left.value_or(last)));
    const auto for_d1 = offer(Int{region.x1} - 1, y0 - 1, false, region.x1);
    const Int d1 = joins(for_d1, k == 1 ? 2 : 3) ? *for_d1 : cut(size, 1, d0);
    const auto for_d2 = offer(x0 - 1, Int{region.y1} - 1, true, region.y1);
    const Int d2 = joins(for_d2, k == 0 ? 4 : 5) ? *for_d2 : cut(size, 2, d0);
    const glm::ivec4 depths(d0, d1, d2, cut(size, 3, d1 + d2 - d0));
    leaves.push_back({region, {depths[0], depths[1], depths[2], depths[3]}});
  }

  reference::Reader reader_;
  reference::RangeDecoder coder_;
  bool was_leaf_ = true;
};

void add_random_node(const Region& region, Random& random, impostor::MeshDraft& draft,
                     std::vector<Region>& leaves) {
  const bool along_x = random.below(2) == 0;
  const uint32_t side = along_x ? region.width() : region.height();
  if (side > 1 && random.below(20) > 0) {
    const impostor::TreeNode split{
        along_x ? NodeKind::split_x : NodeKind::split_y,
        (along_x ? region.x0 : region.y0) + 1 + static_cast<uint32_t>(random.below(side - 1))};
    draft.nodes.push_back(split);
    for (const Region& half : region.halves(split)) add_random_node(half, random, draft, leaves);
    return;
  }
  draft.nodes.push_back({random.below(5) == 0 ? NodeKind::empty : NodeKind::leaf});
  if (draft.nodes.back().kind == NodeKind::empty) return;
  leaves.push_back(region);
  constexpr std::array kSurfaces = {0, 4000, 4000, 4000, 1 << 27};
  const int32_t surface = kSurfaces.at(random.below(kSurfaces.size()));
  impostor::LeafAim& aim = draft.aims.emplace_back(impostor::LeafAim{.slack = 0.01F});
  for (int32_t& depth : aim.depths)
    depth = surface == 0 ? 0 : surface + static_cast<int32_t>(random.below(200));
}

TEST(ImpostorMesh, DecodesAsSpecifiedAndKeepsTheSkyExact) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const glm::uvec2 size(1 + random.below(90), 1 + random.below(60));
    impostor::MeshDraft draft;
    std::vector<Region> regions;
    add_random_node({0, 0, size.x, size.y}, random, draft, regions);
    const impostor::CodedMesh coded = impostor::encode_mesh(size, draft);
    ASSERT_TRUE(PlainMesh(coded.bytes, size).leaves == coded.leaves) << seed;
    ASSERT_TRUE(impostor::decode_mesh(size, coded.bytes, regions.size()) == coded.leaves);
    ASSERT_EQ(coded.leaves.size(), regions.size());
    for (size_t i = 0; i < regions.size(); ++i) {
      EXPECT_TRUE(coded.leaves[i].region == regions[i]);
      for (size_t k = 0; k < 4; ++k) {
        const int32_t wanted = draft.aims[i].depths.at(k);
        EXPECT_NEAR(coded.leaves[i].depths.at(k), wanted,
                    wanted == 0 ? 0 : 0.0101 * (wanted + 4096))
            << seed;
      }
    }
    if (regions.empty()) continue;
    EXPECT_THROW(impostor::decode_mesh(size, coded.bytes, regions.size() - 1), FormatError);
  }
}

TEST(ImpostorQuery, KeepsEveryDigitAndNamesWhatIsWrong) {
  const impostor::Query query{UINT64_MAX,
                              7,
                              {"", {1e15, -0.1, 1e-300}, {5400000.301, 1.0 / 3, 0}, 75.5},
                              {{33, 4096}, 3, true},
                              2000};
  const std::string text = impostor::encode_query(query);
  EXPECT_TRUE(impostor::decode_query(parameters_of(text)) == query);
  for (const auto& [change, cause] :
       std::map<std::string, std::string>{{"eye=1,2", "'eye' must be three numbers"},
                                          {"eye=1,2,3,", "'eye' must be three numbers"},
                                          {"eye=nan,0,0", "NaN"},
                                          {"eye=1,2,3&target=1,2,3", "the same point"},
                                          {"fov=180", "field of view"},
                                          {"size=4097x1", "'size' must be"},
                                          {"size=0x1", "'size' must be"},
                                          {"triangles=-1", "'triangles' must be"},
                                          {"version=2", "'version' must be"}}) {
    const impostor::Parameters wrong = parameters_of(text + '&' += change);
    EXPECT_THAT(failure_of([&] { impostor::decode_query(wrong); }), ::testing::HasSubstr(cause));
  }
}

}  // namespace
}  // namespace ptm::test
