#pragma once

#include "lib/asset/model.h"
#include "tests/support/files.h"

namespace ptm::test {

/// A valid document with one of every kind of member. Mesh 0 is a skinned and morphed tube along Y,
/// from 0 to 2, whose upper joint clip 0 turns by a right angle about Z in one second. Mesh 1 is a
/// ball that shows four times, and mesh 2 has a glass strip, lines and points.
Model whole_model(uint32_t rows = 8);

/// As a GLB file.
fs::path write_model(const TempFolder& folder, const fs::path& name, const Model& model);

/// Appends an accessor with these numbers, and returns its index.
uint32_t add_numbers(gltf::Document& document, gltf::ElementType type,
                     const std::vector<double>& numbers);

}  // namespace ptm::test
