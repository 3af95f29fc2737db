#include "lib/view/frame_folder.h"

#include <fmt/core.h>

#include "lib/base/parallel.h"
#include "lib/image/write.h"

namespace ptm {

std::string frame_name(size_t number) { return fmt::format("{:05}.png", number); }

FrameFolder::FrameFolder(const fs::path& folder)
    : folder_(folder), staging_(Staging::for_folder(folder)) {}

void FrameFolder::add(Image picture) {
  for (; writing_.size() >= thread_count(); writing_.pop_front()) writing_.front().get();
  writing_.push_back(
      std::async(std::launch::async,
                 [picture = std::move(picture), path = staging_.path() / frame_name(count_++)] {
                   write_file(path, encode_png(picture, PngEffort::fast));
                 }));
}

void FrameFolder::commit() {
  for (; !writing_.empty(); writing_.pop_front()) writing_.front().get();
  about(folder_, [&] {
    fs::create_directories(folder_);
    for (size_t i = 0; i < count_; ++i)
      fs::rename(staging_.path() / frame_name(i), folder_ / frame_name(i));
    for (size_t stale = count_; fs::remove(folder_ / frame_name(stale));) ++stale;
  });
}

}  // namespace ptm
