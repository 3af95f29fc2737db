#include "lib/client/texture_store.h"

#include <numeric>

namespace ptm {
namespace {

/// Its gains were never measured, so each level gets one that is usual.
scene::TextureEntry with_levels(scene::TextureEntry entry, const TextureLayout& layout) {
  using scene::TextureLevel;
  constexpr double kUsualGainOctaves = 4;
  constexpr auto kGainCode = static_cast<uint8_t>(
      TextureLevel::kGainSteps * (kUsualGainOctaves - TextureLevel::kLeastGainOctaves));
  expect(layout.shape == entry.shape, "a texture is not as the scene's map describes it");
  for (size_t level = layout.level_ends.size(); level-- > 0;) {
    scene::check_level_size(
        layout.level_ends[level] - (entry.levels.empty() ? 0 : entry.levels.back().end),
        entry.shape);
    entry.levels.push_back(
        {layout.level_ends[level], kGainCode,
         static_cast<uint8_t>(TextureLevel::kReachSteps * static_cast<double>(level))});
  }
  return entry;
}

}  // namespace

TextureStore::TextureStore(SceneFetcher& fetcher, Cache& cache) : fetcher_(fetcher), cache_(cache) {
  for (const scene::TextureEntry& entry : fetcher.map()->textures)
    textures_.push_back({TextureLevels(entry)});
}

void TextureStore::fetch_header(uint32_t index) {
  constexpr uint64_t kLongestHeader = 4 << 10;
  const Item item{Item::Kind::texture, index};
  if (!fetcher_.is_to_ask(item)) return;
  const scene::TextureEntry& entry = textures_[index].levels.entry();
  fetcher_.ask({item}, {entry.file, ByteRange{0, kLongestHeader}, true},
               [this, item, entry](ByteSpan bytes) -> Delivery {
                 return [this, item, learnt = with_levels(entry, texture_layout(bytes))] {
                   textures_[item.index].levels = TextureLevels(learnt_.emplace_back(learnt));
                   fetcher_.note_whole(item);
                 };
               });
}

std::optional<size_t> TextureStore::goal(uint32_t index) const {
  const std::shared_ptr<Download>& download = textures_[index].download;
  return download ? std::optional(download->goal) : std::nullopt;
}

uint64_t TextureStore::bytes_to_ask(uint32_t index, size_t levels) const {
  const Texture& texture = textures_[index];
  return texture.levels.range_for(levels).size() - (texture.download ? texture.download->asked : 0);
}

void TextureStore::hold(uint32_t index, std::vector<uint64_t> sizes) {
  sizes.resize(textures_[index].levels.total());
  for (uint32_t level = 0; level < sizes.size(); ++level)
    cache_.hold({Item::Kind::texture, index, level}, sizes[level]);
}

/// Until the levels are there, their bytes and what they replace take room too.
bool TextureStore::reserve(uint32_t index, size_t levels) {
  const TextureLevels& own = textures_[index].levels;
  std::vector<uint64_t> sizes = own.held_sizes(levels);
  const std::vector<uint64_t> held = own.held_sizes();
  const uint64_t before = std::reduce(held.begin(), held.end());
  const uint64_t after = std::reduce(sizes.begin(), sizes.end());
  const uint64_t peak = std::max(before, after) + own.range_for(levels).size();
  if (!cache_.make_room(peak - before,
                        {Item::Kind::texture, index, static_cast<uint32_t>(sizes.size() - 1)}))
    return false;
  sizes.back() += peak - after;
  hold(index, sizes);
  return true;
}

void TextureStore::fetch(uint32_t index, size_t levels) {
  Texture& texture = textures_[index];
  if (!fetcher_.may_ask({Item::Kind::texture, index})) return;
  if (!texture.download) {
    if (!reserve(index, levels)) return;
    texture.download = std::make_shared<Download>(texture.levels, levels);
    ask_for_burst(index);
  }
  while (texture.download->asked < texture.download->range.size() &&
         fetcher_.requests().has_spare_time())
    ask_for_burst(index);
}

void TextureStore::end_download(uint32_t index) {
  textures_[index].download.reset();
  hold(index, textures_[index].levels.held_sizes());
}

void TextureStore::ask_for_burst(uint32_t index) {
  Texture& texture = textures_[index];
  const Item item{Item::Kind::texture, index};
  const std::shared_ptr<Download> download = texture.download;
  const uint64_t offset = download->asked;
  const uint64_t left = download->range.size() - offset;
  download->asked += left / std::max<uint64_t>(1, left / fetcher_.requests().burst_size());
  const auto store = [this, &texture, item, download, offset,
                      map = fetcher_.map()](ByteSpan bytes) {
    copy_bytes(bytes, download->bytes.data() + offset);
    const uint64_t stored = download->stored += bytes.size();
    if (stored == download->range.size()) download->levels.grow(download->goal, download->bytes);
    return [this, &texture, item, download, size = bytes.size()] {
      download->delivered += size;
      if (texture.download != download || download->delivered < download->range.size()) return;
      texture.levels = download->levels;
      end_download(item.index);
      fetcher_.note_whole(item);
    };
  };
  // The download's other bursts may still come, but can no longer complete it.
  const auto give_up = [this, &texture, index, download] {
    if (texture.download != download) return false;
    end_download(index);
    return true;
  };
  const ByteRange burst{download->range.begin + offset, download->range.begin + download->asked};
  fetcher_.ask({item}, {texture.levels.entry().file, burst}, store, give_up);
}

void TextureStore::drop(Item level) {
  textures_[level.index].levels.keep_images(level.level);
  end_download(level.index);
}

}  // namespace ptm
