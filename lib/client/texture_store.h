#pragma once

#include <atomic>
#include <deque>

#include "lib/client/cache.h"
#include "lib/client/scene_fetcher.h"
#include "lib/client/texture_levels.h"

namespace ptm {

/// What a client has downloaded of a scene's textures, and what it has decoded of that.
class TextureStore {
 public:
  /// The fetcher must have the map.
  TextureStore(SceneFetcher& fetcher, Cache& cache);

  [[nodiscard]] size_t size() const { return textures_.size(); }
  [[nodiscard]] const TextureLevels& operator[](uint32_t index) const {
    return textures_[index].levels;
  }

  /// Grows whenever a texture's levels have become known.
  [[nodiscard]] uint64_t revision() const { return learnt_.size(); }
  /// For one that the map lists without levels, as release 1.0.0 did with all but colours.
  void fetch_header(uint32_t index);

  /// How many levels it is on its way to having, if it is.
  [[nodiscard]] std::optional<size_t> goal(uint32_t index) const;
  /// Of what `levels` lack, the bytes that have not been asked for.
  [[nodiscard]] uint64_t bytes_to_ask(uint32_t index, size_t levels) const;
  /// Asks for as many of them as the link has time for, if the cache has room for the levels. Up to
  /// `images` are then made of them.
  void fetch(uint32_t index, size_t levels, size_t images);

  /// Has up to that many images made of the bytes that are here, by a request for none.
  void decode(uint32_t index, size_t images);
  [[nodiscard]] size_t decodes_under_way() const { return decodes_; }
  /// Its bytes stay.
  void keep_images(uint32_t index, size_t images);
  /// One level's bytes, or one image.
  void drop(Item item);

 private:
  /// Levels that are on their way, in bursts.
  struct Download {
    Download(TextureLevels from, size_t count, size_t image_count)
        : levels(std::move(from)),
          goal(count),
          images(image_count),
          range(levels.range_for(goal)),
          bytes(checked_size(range.end)) {
      copy_bytes(levels.prefix(), bytes.data());
    }

    TextureLevels levels;  ///< The thread that stores the last burst adds the levels here.
    size_t goal;
    size_t images;
    ByteRange range;
    Bytes bytes;  ///< From the start of the file.
    std::atomic<uint64_t> stored = 0;
    uint64_t asked = 0;
    uint64_t delivered = 0;
  };
  struct Texture {
    TextureLevels levels;
    std::shared_ptr<Download> download;
  };

  /// Of that many, those that the cache could find room for.
  [[nodiscard]] size_t images_with_room(uint32_t index, size_t images, uint64_t other_bytes) const;
  void ask_for_burst(uint32_t index);
  /// Takes them in place of its own, with as many of their images as there is room for.
  void take(uint32_t index, TextureLevels levels);
  /// Tells the cache what it has, and what is on its way.
  void hold(uint32_t index);

  SceneFetcher& fetcher_;
  Cache& cache_;
  std::vector<Texture> textures_;
  std::deque<scene::TextureEntry> learnt_;
  size_t decodes_ = 0;
};

}  // namespace ptm
