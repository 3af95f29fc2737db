#include "formats/model/finish.h"

#include "formats/model/exact_coder.h"
#include "formats/model/order_coder.h"

namespace ptm::model {
namespace {

/// A decoder has no sources.
template <class Coder>
void code_finish(Coder& coder, std::span<const Part> parts, std::span<PartData> data,
                 std::span<const PartSource> sources) {
  OrderCoder order(coder);
  const auto exact = std::make_unique<ExactCoder<Coder>>(coder);
  for (size_t i = 0; i < parts.size(); ++i) {
    const PartSource* source = sources.empty() ? nullptr : &sources[i];
    if (parts[i].finish >= Finish::order)
      data[i].triangles = order.code(
          data[i], source != nullptr ? source->first_corners : std::span<const uint32_t>());
    if (parts[i].finish == Finish::exact) data[i] = exact->code(parts[i], data[i], source);
  }
}

}  // namespace

Bytes encode_finish(std::span<const Part> parts, std::vector<PartData> data,
                    std::span<const PartSource> sources) {
  if (std::ranges::all_of(parts, [](const Part& part) { return part.finish == Finish::none; }))
    return {};
  RangeEncoder coder;
  code_finish(coder, parts, data, sources);
  return coder.flushed(coder.bytes_read());
}

void apply_finish(ByteSpan bytes, std::span<const Part> parts, std::span<PartData> data) {
  RangeDecoder coder;
  coder.feed(bytes);
  expect(coder.start(), "a stream is shorter than what it codes");
  code_finish(coder, parts, data, {});
}

}  // namespace ptm::model
