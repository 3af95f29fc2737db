#include "lib/client/texture_store.h"

#include <utility>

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

void TextureStore::hold(uint32_t index) {
  const auto& [levels, download] = textures_[index];
  const size_t count = download ? download->goal : levels.count();
  uint64_t begin = 0;
  for (uint32_t level = 1; level < levels.total(); ++level) {
    const uint64_t end = level < count ? levels.entry().levels[level].end : begin;
    cache_.hold({Item::Kind::texture, index, level}, end - std::exchange(begin, end));
    cache_.hold({Item::Kind::image, index, level},
                level < levels.images().size() ? levels.image_size(level) : 0);
  }
}

size_t TextureStore::images_with_room(uint32_t index, size_t images, uint64_t other_bytes) const {
  const TextureLevels& own = textures_[index].levels;
  auto count = static_cast<uint32_t>(own.images().size());
  for (uint64_t more = other_bytes; count < images; ++count) {
    more += own.image_size(count);
    if (!cache_.could_make_room(more, {Item::Kind::image, index, count})) break;
  }
  return count;
}

void TextureStore::take(uint32_t index, TextureLevels levels) {
  // Room for one image may cost it the bytes of a finer level, so it counts for what it has by
  // then.
  TextureLevels& own = textures_[index].levels;
  const size_t had = own.images().size();
  const MipChain images = levels.images();
  levels.keep_images(had);
  own = std::move(levels);
  hold(index);
  for (auto next = static_cast<uint32_t>(had); next < images.size(); ++next) {
    const Item item{Item::Kind::image, index, next};
    if (!cache_.make_room(own.image_size(next), item) || own.images().size() != next) return;
    own.add_image(images[next]);
    cache_.hold(item, own.image_size(next));
  }
}

void TextureStore::fetch(uint32_t index, size_t levels, size_t images) {
  Texture& texture = textures_[index];
  if (!fetcher_.may_ask({Item::Kind::texture, index})) return;
  if (!texture.download) {
    const uint64_t bytes = texture.levels.range_for(levels).size();
    const size_t count = texture.levels.count();
    const size_t with_room =
        images_with_room(index, std::min(images, texture.levels.images_from(levels)), bytes);
    if (with_room < std::min(images, levels) ||
        !cache_.make_room(bytes, {Item::Kind::texture, index, static_cast<uint32_t>(levels - 1)}) ||
        texture.levels.count() != count)
      return;
    texture.download = std::make_shared<Download>(
        texture.levels, levels, std::min(with_room, texture.levels.images_from(levels)));
    hold(index);
    ask_for_burst(index);
  }
  while (texture.download->asked < texture.download->range.size() &&
         fetcher_.requests().has_spare_time())
    ask_for_burst(index);
}

void TextureStore::ask_for_burst(uint32_t index) {
  Texture& texture = textures_[index];
  const Item item{Item::Kind::texture, index};
  const std::shared_ptr<Download> download = texture.download;
  const uint64_t begin = download->range.begin + download->asked;
  const uint64_t left = download->range.end - begin;
  const ByteRange burst{
      begin, begin + (left / std::max<uint64_t>(1, left / fetcher_.requests().burst_size()))};
  download->asked += burst.size();
  const auto store = [this, &texture, item, download, begin, map = fetcher_.map()](ByteSpan bytes) {
    copy_bytes(bytes, download->bytes.data() + begin);
    const uint64_t stored = download->stored += bytes.size();
    if (stored == download->range.size()) {
      download->levels.grow(download->goal, std::move(download->bytes));
      download->levels.decode(download->images);
    }
    return [this, &texture, item, download, size = bytes.size()] {
      download->delivered += size;
      if (texture.download != download || download->delivered < download->range.size()) return;
      texture.download.reset();
      take(item.index, download->levels);
      fetcher_.note_whole(item);
    };
  };
  // The download's other bursts may still come, but can no longer complete it.
  const auto give_up = [this, &texture, index, download] {
    if (texture.download != download) return false;
    texture.download.reset();
    hold(index);
    return true;
  };
  fetcher_.ask({item}, {texture.levels.entry().file, burst}, store, give_up);
}

void TextureStore::decode(uint32_t index, size_t images) {
  const TextureLevels& own = textures_[index].levels;
  const Item item{Item::Kind::image, index};
  if (!fetcher_.is_to_ask(item)) return;
  const size_t count = images_with_room(index, std::min(images, own.images_from(own.count())), 0);
  if (count <= own.images().size()) return;
  ++decodes_;
  fetcher_.ask(
      {item}, {own.entry().file, ByteRange()},
      [this, index, count, from = own, map = fetcher_.map()](ByteSpan) -> Delivery {
        TextureLevels levels = from;
        levels.decode(count);
        return [this, index, levels] {
          --decodes_;
          if (textures_[index].levels.count() == levels.count()) take(index, levels);
        };
      },
      [this] {
        --decodes_;
        return true;
      });
}

void TextureStore::keep_images(uint32_t index, size_t images) {
  textures_[index].levels.keep_images(images);
  hold(index);
}

void TextureStore::drop(Item item) {
  if (item.kind == Item::Kind::image) return keep_images(item.index, item.level);
  textures_[item.index].download.reset();
  textures_[item.index].levels.keep_levels(item.level);
  hold(item.index);
}

}  // namespace ptm
