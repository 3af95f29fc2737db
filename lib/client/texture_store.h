#pragma once

#include <atomic>
#include <deque>

#include "lib/client/cache.h"
#include "lib/client/scene_fetcher.h"
#include "lib/client/texture_levels.h"

namespace ptm {

/// What a client has downloaded of a scene's textures.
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
  /// Asks for as many of them as the link has time for, if the cache has room for the levels.
  void fetch(uint32_t index, size_t levels);
  void drop(Item level);

 private:
  /// Levels that are on their way, in bursts.
  struct Download {
    Download(TextureLevels from, size_t count)
        : levels(std::move(from)),
          goal(count),
          range(levels.range_for(goal)),
          bytes(checked_size(range.size())) {}

    TextureLevels levels;  ///< The thread that stores the last burst adds the levels here.
    size_t goal;
    ByteRange range;
    Bytes bytes;
    std::atomic<uint64_t> stored = 0;
    uint64_t asked = 0;
    uint64_t delivered = 0;
  };
  struct Texture {
    TextureLevels levels;
    std::shared_ptr<Download> download;
  };

  bool reserve(uint32_t index, size_t levels);
  void ask_for_burst(uint32_t index);
  void end_download(uint32_t index);
  void hold(uint32_t index, std::vector<uint64_t> sizes);

  SceneFetcher& fetcher_;
  Cache& cache_;
  std::vector<Texture> textures_;
  std::deque<scene::TextureEntry> learnt_;
};

}  // namespace ptm
