#pragma once

namespace ptm {

/// OpenGL 4.5 without a display, current on the thread that makes it. Uses a GPU if there is one,
/// and otherwise Mesa's software rasteriser.
class HeadlessContext {
 public:
  HeadlessContext();
  HeadlessContext(const HeadlessContext&) = delete;
  HeadlessContext& operator=(const HeadlessContext&) = delete;
  ~HeadlessContext();

 private:
  void* context_;
};

}  // namespace ptm
