// The little that the code needs of a C++ runtime. The toolchain's has no exceptions, so here a
// throw goes straight to JavaScript, and nothing is ever caught.

#include <hwy/base.h>

#include <cstdlib>
#include <typeinfo>

#include "web/wasm/host.h"

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): the ABI's names.
extern "C" {

void* __cxa_allocate_exception(size_t size) noexcept { return operator new(size); }

/// All that we throw derives from std::exception alone.
[[noreturn]] void __cxa_throw(void* thrown, std::type_info* type, void (* /*destroy*/)(void*)) {
  const bool is_memory = *type == typeid(std::bad_alloc) || *type == typeid(std::length_error);
  ptm::web::fail(is_memory ? "out of memory" : static_cast<std::exception*>(thrown)->what());
}

/// A worker never exits.
int __cxa_atexit(void (* /*destroy*/)(void*), void* /*object*/, void* /*library*/) { return 0; }
int __cxa_thread_atexit(void (* /*destroy*/)(void*), void* /*object*/, void* /*library*/) {
  return 0;
}

// The toolchain's would print, and bring all of stdio along.
[[noreturn]] void abort_message(const char* format, ...) { ptm::web::fail(format); }
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

#ifdef _LIBCPP_VERSION
void std::__libcpp_verbose_abort(const char* format, ...) { ptm::web::fail(format); }
#endif

void hwy::Abort(const char* /*file*/, int /*line*/, const char* format, ...) {
  ptm::web::fail(format);
}

void* operator new(size_t size) {
  void* block = std::malloc(std::max<size_t>(size, 1));
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void* operator new(size_t size, std::align_val_t alignment) {
  const auto multiple = static_cast<size_t>(alignment);
  void* block = std::aligned_alloc(multiple, ptm::round_up(size, multiple));
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
