#include "lib/view/frame_folder.h"

#include <fmt/core.h>

#include "lib/base/parallel.h"
#include "lib/image/write.h"

namespace ptm {

namespace {

constexpr const char* kSoftware = "ptm-view";

/// How many frames an earlier run left. Throws if the first `needed` names, or any that follow
/// those without a gap, are taken by other files.
size_t earlier_frames(const fs::path& folder, size_t needed) {
  constexpr uint64_t kEnoughToTell = 64;
  size_t count = 0;
  for (; count < needed || fs::exists(folder / frame_name(count)); ++count) {
    const fs::path file = folder / frame_name(count);
    if (fs::exists(file) &&
        as_text(read_range(file, {0, kEnoughToTell})).find(kSoftware) == std::string_view::npos) {
      throw FileError(file,
                      "is not a frame that ptm-view saved; choose another folder for --frames");
    }
  }
  return count;
}

}  // namespace

std::string frame_name(size_t number) { return fmt::format("{:05}.png", number); }

FrameFolder::FrameFolder(const fs::path& folder)
    : folder_(folder), staging_(Staging::for_folder(folder)) {
  earlier_frames(folder, 0);
}

void FrameFolder::add(Image picture) {
  for (; writing_.size() >= thread_count(); writing_.pop_front()) writing_.front().get();
  writing_.push_back(
      std::async(std::launch::async,
                 [picture = std::move(picture), path = staging_.path() / frame_name(count_++)] {
                   write_file(path, encode_png(picture, PngEffort::fast, kSoftware));
                 }));
}

void FrameFolder::commit() {
  for (; !writing_.empty(); writing_.pop_front()) writing_.front().get();
  about(folder_, [&] {
    const size_t earlier = earlier_frames(folder_, count_);
    fs::create_directories(folder_);
    for (size_t i = 0; i < count_; ++i)
      fs::rename(staging_.path() / frame_name(i), folder_ / frame_name(i));
    for (size_t i = count_; i < earlier; ++i) fs::remove(folder_ / frame_name(i));
  });
}

}  // namespace ptm
