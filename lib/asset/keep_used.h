#pragma once

#include <cstdint>
#include <vector>

namespace ptm {

/// Keeps the items that `references` point to, in their order, and renumbers the references.
template <class Item>
void keep_used(std::vector<Item>& items, const std::vector<uint32_t*>& references) {
  std::vector<bool> used(items.size());
  for (const uint32_t* reference : references) used.at(*reference) = true;
  std::vector<uint32_t> renumbered(items.size());
  std::vector<Item> kept;
  for (size_t i = 0; i < items.size(); ++i) {
    renumbered[i] = static_cast<uint32_t>(kept.size());
    if (used[i]) kept.push_back(std::move(items[i]));
  }
  for (uint32_t* reference : references) *reference = renumbered[*reference];
  items = std::move(kept);
}

}  // namespace ptm
