#include "formats/pmesh/records.h"

#include <algorithm>

#include "formats/common/hash.h"
#include "formats/common/limits.h"

namespace ptm::pmesh {

int32_t RecordIndex::place_of(Records& records, uint32_t part, std::span<const int32_t> numbers) {
  const uint64_t hash =
      hash64({reinterpret_cast<const uint8_t*>(numbers.data()), numbers.size_bytes()}, part);
  for (auto [known, end] = places_.equal_range(hash); known != end; ++known) {
    if (records.is_of(known->second, part) &&
        std::equal(numbers.begin(), numbers.end(), records.numbers(known->second)))
      return known->second;
  }
  std::vector<int32_t>& table = records.table;
  within_limit(table.size() + numbers.size(), kMaxRecordNumbers, "numbers in further attributes");
  const auto place = static_cast<int32_t>(table.size());
  table.push_back(static_cast<int32_t>(part));
  table.insert(table.end(), numbers.begin(), numbers.end());
  places_.emplace(hash, place);
  return place;
}

}  // namespace ptm::pmesh
