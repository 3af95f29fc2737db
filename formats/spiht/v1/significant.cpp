#include "formats/spiht/v1/significant.h"

#include <numeric>

namespace ptm::spiht::v1 {

BandRows sorted_rows(const BlockList<Significant>& coefficients, const Bands& bands,
                     uint32_t level) {
#pragma pack(push, 2)
  struct Value {
    int32_t value;
    uint16_t column;
  };
#pragma pack(pop)
  std::vector<size_t> first_rows = {0};
  for (const Band& band : bands.all)
    first_rows.push_back(first_rows.back() + (band.depth < level ? 0 : band.size.height));
  const auto for_each = [&](const auto& visit) {
    for (size_t i = 0; i < coefficients.size(); ++i) {
      const Significant& own = coefficients[i];
      if (bands.all[own.place.band].depth >= level)
        visit(own, first_rows[own.place.band] + own.place.y);
    }
  };
  std::vector<uint32_t> starts(first_rows.back() + 1);
  for_each([&](const Significant&, size_t row) { ++starts[row]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Value> values(starts.back());
  for_each([&](const Significant& own, size_t row) {
    values[--starts[row]] = {
        Coding::value_of(own.estimate(), bands.all[own.place.band].step, own.negative),
        own.place.x};
  });
  return [first_rows = std::move(first_rows), starts = std::move(starts),
          values = std::move(values)](size_t band, uint32_t y, int32_t* row) {
    for (uint32_t i = starts[first_rows[band] + y]; i < starts[first_rows[band] + y + 1]; ++i)
      row[values[i].column] = values[i].value;
  };
}

}  // namespace ptm::spiht::v1
