#include "lib/render/context.h"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <malloc.h>

#include <array>
#include <cstdlib>
#include <span>
#include <vector>

#include "lib/base/error.h"

namespace ptm {
namespace {

EGLContext create_context(EGLDisplay display) {
  constexpr std::array<EGLint, 7> kAttributes = {EGL_CONTEXT_MAJOR_VERSION,
                                                 4,
                                                 EGL_CONTEXT_MINOR_VERSION,
                                                 5,
                                                 EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                                 EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                                 EGL_NONE};
  eglBindAPI(EGL_OPENGL_API);
  return eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, kAttributes.data());
}

/// GPUs first.
std::vector<EGLDisplay> candidate_displays() {
  // libepoxy aborts where it cannot load a function, so we ask before each.
  if (dlopen("libEGL.so.1", RTLD_LAZY) == nullptr) return {};
  const auto offers = [](const char* name) {
    return epoxy_has_egl_extension(EGL_NO_DISPLAY, name);
  };
  if (!offers("EGL_EXT_platform_base")) return {};
  const auto get_display = reinterpret_cast<PFNEGLGETPLATFORMDISPLAYEXTPROC>(
      eglGetProcAddress("eglGetPlatformDisplayEXT"));
  std::vector<EGLDisplay> displays;
  if (offers("EGL_EXT_platform_device") && offers("EGL_EXT_device_enumeration")) {
    const auto list =
        reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    const auto describe = reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(
        eglGetProcAddress("eglQueryDeviceStringEXT"));
    std::array<EGLDeviceEXT, 16> devices{};
    EGLint count = 0;
    list(devices.size(), devices.data(), &count);
    for (EGLDeviceEXT device : std::span(devices.data(), static_cast<size_t>(count))) {
      if (epoxy_extension_in_string(describe(device, EGL_EXTENSIONS), "EGL_MESA_device_software"))
        continue;
      displays.push_back(get_display(EGL_PLATFORM_DEVICE_EXT, device, nullptr));
    }
  }
  if (offers("EGL_MESA_platform_surfaceless")) {
    displays.push_back(get_display(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
  }
  return displays;
}

/// Mesa's software rasteriser frees all its bins after each picture, and glibc would hand them back
/// to the kernel every time. That makes small pictures three times as slow.
void keep_freed_memory() {
#ifdef M_TRIM_THRESHOLD
  constexpr int kKept = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kKept);
  mallopt(M_TRIM_THRESHOLD, 2 * kKept);
  mallopt(M_TOP_PAD, kKept / 2);
#endif
}

/// Mesa otherwise prints a line for each driver that it tries in vain. It is set before main(),
/// while no other thread can be reading the environment.
[[maybe_unused]] const int quietened = setenv("EGL_LOG_LEVEL", "fatal", 0);

EGLDisplay open_display() {
  keep_freed_memory();
  for (EGLDisplay display : candidate_displays()) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) == EGL_FALSE)
      continue;
    if (EGLContext trial = create_context(display); trial != EGL_NO_CONTEXT) {
      eglDestroyContext(display, trial);
      return display;
    }
    eglTerminate(display);
  }
  return EGL_NO_DISPLAY;
}

EGLDisplay display() {
  static EGLDisplay opened = open_display();
  if (opened == EGL_NO_DISPLAY) {
    throw Error(
        "no EGL driver gives OpenGL 4.5; on Debian, install libegl1, libegl-mesa0 and "
        "libgl1-mesa-dri");
  }
  return opened;
}

}  // namespace

HeadlessContext::HeadlessContext() : context_(create_context(display())) {
  if (context_ == EGL_NO_CONTEXT ||
      eglMakeCurrent(display(), EGL_NO_SURFACE, EGL_NO_SURFACE, context_) == EGL_FALSE) {
    throw Error("EGL cannot make an OpenGL context");
  }
}

HeadlessContext::~HeadlessContext() {
  EGLDisplay current = eglGetCurrentDisplay();
  eglMakeCurrent(current, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(current, context_);
  // Or a pooled thread would free EGL's state as the process exits, at the same time as EGL does.
  eglReleaseThread();
}

}  // namespace ptm
