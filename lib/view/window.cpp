#include "lib/view/window.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>
#include <imgui.h>

namespace ptm {
namespace {

[[noreturn]] void fail_to_open() {
  const char* cause = nullptr;
  glfwGetError(&cause);
  const std::string message = fmt::format("cannot open a window ({}); --headless needs none",
                                          cause == nullptr ? "no display" : cause);
  glfwTerminate();
  throw Error(message);
}

}  // namespace

Window::Window(const std::string& title, glm::uvec2 size) {
#ifdef GLFW_PLATFORM
  // Where there is no Wayland, looking for it would print an error of its own.
  if (std::getenv("WAYLAND_DISPLAY") == nullptr) glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
  if (glfwInit() == GLFW_FALSE) fail_to_open();
  glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
  glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 5);
  glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
  window_ = glfwCreateWindow(static_cast<int>(size.x), static_cast<int>(size.y), title.c_str(),
                             nullptr, nullptr);
  if (window_ == nullptr) fail_to_open();
  glfwMakeContextCurrent(window_);
  glfwSwapInterval(1);
  // A key that went down and up within one slow frame still counts.
  glfwSetInputMode(window_, GLFW_STICKY_KEYS, GLFW_TRUE);
  ImGui::CreateContext();
  ImGui::GetIO().IniFilename = nullptr;
  ImGui_ImplGlfw_InitForOpenGL(window_, true);
  ImGui_ImplOpenGL3_Init();
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
  glfwTerminate();
}

bool Window::begin_frame() {
  glfwPollEvents();
  if (glfwWindowShouldClose(window_) == GLFW_TRUE ||
      glfwGetKey(window_, GLFW_KEY_ESCAPE) == GLFW_PRESS)
    return false;
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  ImGui::NewFrame();
  return true;
}

glm::uvec2 Window::size() const {
  glm::ivec2 size(0);
  glfwGetFramebufferSize(window_, &size.x, &size.y);
  return glm::max(size, 1);
}

Steering Window::steering(double seconds) const {
  constexpr double kRadiansPerPixel = 0.005;
  constexpr double kRadiansPerSecond = 1.5;
  const auto down = [&](int key) { return glfwGetKey(window_, key) == GLFW_PRESS ? 1.0 : 0.0; };
  const auto axis = [&](int less, int more) { return down(more) - down(less); };
  const ImGuiIO& io = ImGui::GetIO();
  Steering steering{.move = {axis(GLFW_KEY_A, GLFW_KEY_D), axis(GLFW_KEY_Q, GLFW_KEY_E),
                             axis(GLFW_KEY_S, GLFW_KEY_W) + axis(GLFW_KEY_DOWN, GLFW_KEY_UP)},
                    .turn = {axis(GLFW_KEY_LEFT, GLFW_KEY_RIGHT) * kRadiansPerSecond * seconds, 0},
                    .zoom = io.MouseWheel,
                    .hurry = io.KeyShift};
  if (ImGui::IsMouseDragging(ImGuiMouseButton_Left, 0))
    steering.turn += glm::dvec2(io.MouseDelta.x, -io.MouseDelta.y) * kRadiansPerPixel;
  return steering;
}

void Window::present(const gl::Target& picture, const std::string& text) {
  const glm::ivec2 size = picture.size();
  glBlitNamedFramebuffer(picture.framebuffer(), 0, 0, 0, size.x, size.y, 0, 0, size.x, size.y,
                         GL_COLOR_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  // A sampler left bound would ask the font for mip levels that it does not have.
  glBindSampler(0, 0);
  ImGui::SetNextWindowPos({8, 8});
  ImGui::SetNextWindowBgAlpha(0.6F);
  ImGui::Begin("status", nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize |
                   ImGuiWindowFlags_NoInputs);
  ImGui::TextUnformatted(text.c_str());
  ImGui::End();
  ImGui::Render();
  ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
  glfwSwapBuffers(window_);
}

}  // namespace ptm
