#pragma once
// A mesh's counts and groups, as files have them.

#include "formats/common/bytes.h"
#include "formats/common/limits.h"
#include "formats/pmesh/surface.h"

namespace ptm::pmesh {

inline void write_counts(ByteWriter& out, Counts counts) {
  out.varint(counts.vertices);
  out.varint(counts.triangles);
}

inline Counts read_counts(ByteReader& reader) {
  return {within_limit(reader.varint(), 3 * kMaxTriangles, "vertices"),
          within_limit(reader.varint(), kMaxTriangles, "triangles")};
}

inline void write_groups(ByteWriter& out, std::span<const Group> groups) {
  out.varint(groups.size());
  for (const Group& group : groups) {
    out.varint(group.material);
    out.put(group.attributes.flags());
    out.varint(group.faceted ? 1 : 0);
    out.put(group.uv_bits);
  }
}

inline std::vector<Group> read_groups(ByteReader& reader, size_t material_count) {
  std::vector<Group> groups(within_limit(reader.count(), kMaxGroups, "groups"));
  for (Group& group : groups) {
    group = {reader.varint_below(material_count), Attributes::from_flags(reader.get<uint8_t>()),
             reader.varint_below(2) == 1,
             static_cast<uint8_t>(reader.varint_below(kMaxUvBits + 1))};
    expect(group.attributes.uv_sets <= kUvSets && (group.attributes.normals || !group.faceted),
           "a mesh has unknown attributes");
  }
  return groups;
}

}  // namespace ptm::pmesh
