#pragma once

#include <memory>

#include "lib/view/navigator.h"

struct GLFWwindow;  // NOLINT(readability-identifier-naming)

namespace ptm {

/// A window with its OpenGL context, its input, and text over the picture.
class Window {
 public:
  Window(const std::string& title, glm::uvec2 size);
  Window(const Window&) = delete;
  Window& operator=(const Window&) = delete;
  ~Window();

  /// Takes in events. False once the user has closed the window.
  bool begin_frame();
  [[nodiscard]] glm::uvec2 size() const;
  [[nodiscard]] Steering steering(double seconds) const;
  void present(const gl::Target& picture, const std::string& text);

 private:
  GLFWwindow* window_ = nullptr;
};

}  // namespace ptm
