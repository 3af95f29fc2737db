#include "formats/spiht/coding.h"

#include "formats/common/bits.h"

namespace ptm::spiht {
namespace {

/// Visits each of the leads that a header has.
template <class AnyCoding, class Visit>
void for_each_lead(AnyCoding& coding, const Visit& visit) {
  for (size_t c = 0; c < coding.shape.channels; ++c) visit(coding.leads.components[c]);
  for (size_t depth = 0; depth <= depth_of(coding.shape); ++depth)
    visit(coding.leads.depths[depth]);
  visit(coding.leads.across_cells);
}

enum CodingFlag : uint8_t { kRawBits = 1, kUnitNormals = 2, kIsPartial = 4, kHasLeads = 8 };

}  // namespace

void write_coding(ByteWriter& out, const Coding& coding) {
  const bool has_leads = coding.leads != Leads();
  write_shape(out, coding.shape);
  out.put(static_cast<uint8_t>((coding.raw_bits ? kRawBits : 0) |
                               (coding.colours.unit_normals ? kUnitNormals : 0) |
                               (coding.is_partial ? kIsPartial : 0) | (has_leads ? kHasLeads : 0)));
  out.put(coding.planes);
  for (size_t c = 0; c < coding.shape.channels; ++c) out.varint(coding.colours.means[c]);
  if (coding.shape.channels >= 3) out.put(coding.colours.weights);
  if (coding.version > 1) out.varint(coding.coarseness - Coding::kFinest);
  if (!has_leads) return;
  out.put(coding.leads.depths_in_cells);
  BitWriter leads;
  for_each_lead(coding, [&](uint8_t lead) { leads.put(lead, Leads::kBits); });
  out.sized(leads.take());
}

Coding read_coding(ByteReader& reader, uint8_t version) {
  Coding coding{.shape = read_shape(reader), .version = version};
  const uint32_t flags = reader.varint_below(uint64_t{2} * (version == 1 ? kRawBits : kHasLeads));
  coding.raw_bits = (flags & kRawBits) != 0;
  coding.is_partial = (flags & kIsPartial) != 0;
  coding.colours.unit_normals = (flags & kUnitNormals) != 0;
  expect(coding.shape.channels >= 3 || !coding.colours.unit_normals, "normals need three channels");
  coding.planes = static_cast<uint8_t>(reader.varint_below(
      Coding::kMaxPlanes + 1 + ((flags & kHasLeads) != 0 ? 3U * Leads::kMost : 0)));
  for (size_t c = 0; c < coding.shape.channels; ++c) {
    coding.colours.means[c] =
        static_cast<uint16_t>(reader.varint_below(coding.shape.max_value() + 1));
  }
  if (coding.shape.channels >= 3) coding.colours.weights = reader.get<decltype(Colours::weights)>();
  if (version > 1)
    coding.coarseness += reader.varint_below(Coding::kCoarsest - Coding::kFinest + 1);
  if ((flags & kHasLeads) == 0) return coding;
  coding.leads.depths_in_cells = static_cast<uint8_t>(reader.varint_below(kMaxDepth + 1));
  BitReader leads(reader.sized());
  for_each_lead(coding,
                [&](uint8_t& lead) { lead = static_cast<uint8_t>(leads.get(Leads::kBits)); });
  return coding;
}

}  // namespace ptm::spiht
