#pragma once
// Drawing impostors, which the server does just as the client does.

#include "formats/impostor/database.h"
#include "lib/geometry/camera.h"
#include "lib/render/gl.h"

namespace ptm::impostor {

/// An impostor in OpenGL.
class Upload {
 public:
  explicit Upload(const Impostor& impostor);

  /// Those that are flagged keep their numbers, but draw nothing.
  void set_leaves(std::span<const Leaf> leaves, const std::vector<bool>& hidden = {});
  /// `rgb` has the bottom row first.
  void set_colour(const Region& region, const Image& rgb);

  [[nodiscard]] size_t leaf_count() const { return leaf_count_; }
  [[nodiscard]] uint64_t texture_bytes() const { return uint64_t{4} * bounds_.area(); }

 private:
  friend class Painter;

  Reference reference_;
  Region bounds_;
  size_t leaf_count_ = 0;
  gl::Object corners_;
  gl::Object colour_;
};

/// Keyed as the database is.
using Uploads = std::map<uint32_t, Upload>;

class Painter {
 public:
  /// `main` ends a fragment shader, which can call colour(), own_depth() and leaf_number(). Leaves
  /// are numbered through all impostors, from the oldest.
  explicit Painter(const std::string& main = "out vec4 pixel; void main() { pixel = colour(); }");

  [[nodiscard]] GLuint program() const { return program_.name(); }

  /// Into a target that has begun. Colours are written as they are, without conversion.
  void draw(const Uploads& uploads, const Viewpoint& view, double aspect, double scene_size);

 private:
  void make_indices(size_t leaves);

  gl::Object program_;
  gl::Object vertex_array_;
  gl::Object indices_;
  size_t indexed_leaves_ = 0;
};

}  // namespace ptm::impostor
