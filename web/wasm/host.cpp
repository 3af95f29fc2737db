#include "web/wasm/host.h"

#include "formats/common/convert.h"

namespace {

/// As in wasm.ts.
enum class Kind : uint8_t { null, boolean, number, text, bytes, array, object };

}  // namespace

/// `number` is the size of what has one. An array or object takes its items from the stack.
PTM_IMPORT(push) void host_push(Kind kind, double number, const void* data);
/// Leaves the items of an array or object on the stack, the first on top.
PTM_IMPORT(pop) Kind host_pop(double* number);
/// Of the text or bytes that were popped last.
PTM_IMPORT(copy) void host_copy(void* data);
PTM_IMPORT(fail) [[noreturn]] void host_fail(const char* cause, size_t size);

namespace ptm::web {
namespace {

void push_sized(Kind kind, size_t size, const void* data = nullptr) {
  host_push(kind, static_cast<double>(size), data);
}

/// JavaScript has one type of number, and readers tell whole ones by theirs.
Json json_of_number(double number) {
  constexpr double kLargestWhole = 0x1p53;
  expect(std::isfinite(number), "a number is out of range");
  if (number != std::floor(number) || std::abs(number) > kLargestWhole) return number;
  return number < 0 ? Json(static_cast<int64_t>(number)) : Json(static_cast<uint64_t>(number));
}

template <class Container>
Container copied(double size) {
  Container items(static_cast<size_t>(size), 0);
  host_copy(items.data());
  return items;
}

Json pop_at(uint32_t depth) {
  check_nesting(depth);
  double number = 0;
  const Kind kind = host_pop(&number);
  if (kind == Kind::null) return nullptr;
  if (kind == Kind::boolean) return number != 0;
  if (kind == Kind::number) return json_of_number(number);
  if (kind == Kind::text) return copied<std::string>(number);
  if (kind == Kind::bytes) return Json::binary(copied<Bytes>(number));
  Json items(kind == Kind::array ? Json::value_t::array : Json::value_t::object);
  for (auto left = static_cast<size_t>(number); left > 0; --left) {
    Json first = pop_at(depth + 1);
    if (kind == Kind::array) {
      items.push_back(std::move(first));
    } else {
      items[first.get<std::string>()] = pop_at(depth + 1);
    }
  }
  return items;
}

}  // namespace

void push(const Json& value) {
  if (value.is_object()) {
    for (const auto& [key, member] : value.get_ref<const Json::object_t&>()) {
      push_sized(Kind::text, key.size(), key.data());
      push(member);
    }
    push_sized(Kind::object, value.size());
  } else if (value.is_array()) {
    for (const Json& item : value.get_ref<const Json::array_t&>()) push(item);
    push_sized(Kind::array, value.size());
  } else if (value.is_string()) {
    const auto& text = value.get_ref<const std::string&>();
    push_sized(Kind::text, text.size(), text.data());
  } else if (value.is_binary()) {
    push_sized(Kind::bytes, value.get_binary().size(), value.get_binary().data());
  } else if (value.is_number()) {
    host_push(Kind::number, value.get<double>(), nullptr);
  } else {
    push_sized(value.is_null() ? Kind::null : Kind::boolean,
               value.is_boolean() && value.get<bool>() ? 1 : 0);
  }
}

Json pop() { return pop_at(0); }

void fail(std::string_view cause) { host_fail(cause.data(), cause.size()); }

Json json_of_picture(const Image& image) {
  return record("width", image.shape.width, "height", image.shape.height, "data",
                Json::binary(converted(image, 4, 8).data));
}

}  // namespace ptm::web

/// Replaces the call on the host's stack with its answer.
PTM_EXPORT(call) void ptm_call() { ptm::web::push(ptm::web::answer(ptm::web::pop())); }
