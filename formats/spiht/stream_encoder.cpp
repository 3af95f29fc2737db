#include "formats/spiht/stream_encoder.h"

#include "formats/spiht/coefficients.h"
#include "formats/spiht/partitioner.h"
#include "formats/spiht/writers.h"

namespace ptm::spiht {
namespace {

template <class Writer>
void write_stream(Coefficients& coefficients, size_t limit, Stream& stream) {
  constexpr size_t kGrowth = 512;
  Known known(stream.coding);
  Partitioner<Writer, Coefficients> partitioner(known, coefficients);
  Writer writer(stream.bytes);
  stream.milestones = {{0, coefficients.errors()}};
  while (!partitioner.finished() && writer.limit < limit) {
    writer.limit = std::min(limit, writer.limit + 1 + (writer.limit / kGrowth));
    partitioner.run(writer);
    stream.milestones.push_back({std::min(writer.limit, writer.size()), coefficients.errors()});
  }
  writer.flush();
  stream.bytes.resize(stream.milestones.back().length);
}

}  // namespace

Stream encode_stream(const Transform& transform, const Coding& coding, const Emphasis& emphasis,
                     size_t limit) {
  Stream stream{coding};
  const Bands bands(coding.shape);
  Coefficients coefficients(transform, bands, emphasis, stream.coding);
  // Pages that are never touched cost nothing, and growing would hold two copies at once.
  stream.bytes.reserve(std::min(limit, checked_size(coding.shape.byte_size())));
  if (coding.raw_bits) {
    write_stream<PlainWriter>(coefficients, limit, stream);
  } else {
    write_stream<RangeWriter>(coefficients, limit, stream);
  }
  return stream;
}

}  // namespace ptm::spiht
