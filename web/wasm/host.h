#pragma once
// A module's one way to JavaScript and back: JSON values, in which bytes are binary values.
// web/src/worker/wasm.ts is the other side.

#include "formats/common/image.h"
#include "formats/common/json.h"

#ifdef __wasm__
#define PTM_IMPORT(name) extern "C" __attribute__((import_module("host"), import_name(#name)))
#define PTM_EXPORT(name) extern "C" __attribute__((export_name(#name)))
#else
#define PTM_IMPORT(name) extern "C"
#define PTM_EXPORT(name) extern "C"
#endif

namespace ptm::web {

/// Each module has its own.
Json answer(const Json& call);

/// The host has a stack of values.
void push(const Json& value);
Json pop();

/// Ends the present call with an exception in JavaScript. No destructor runs, so what the call had
/// allocated is lost until its worker ends.
[[noreturn]] void fail(std::string_view cause);

/// An object, from its keys and values in turn. It takes less code than an initialiser list.
template <class Value, class... Rest>
Json record(const char* key, Value&& value, Rest&&... rest) {
  Json object;
  if constexpr (sizeof...(rest) > 0) object = record(std::forward<Rest>(rest)...);
  object[key] = std::forward<Value>(value);
  return object;
}

/// As 8-bit RGBA.
Json json_of_picture(const Image& image);

}  // namespace ptm::web
