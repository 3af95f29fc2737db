#pragma once

#include "formats/common/bytes.h"
#include "formats/common/json.h"
#include "formats/common/material.h"

namespace ptm {

/// As sized JSON, which leaves out all that has its default value.
void write_materials(ByteWriter& out, std::span<const Material> materials);
std::vector<Material> read_materials(ByteReader& reader, size_t texture_count);

Json json_of_solid(const Solid& solid);
/// Into a material whose other members have been read.
void read_solid(const Json& json, Material& material);

}  // namespace ptm
