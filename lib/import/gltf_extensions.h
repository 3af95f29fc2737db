#pragma once
// Extensions that only say how something was stored, or that others have replaced, are undone on
// the way in.

#include <functional>

#include "formats/common/json.h"
#include "lib/asset/left_out.h"

namespace ptm::gltf {

/// Throws if it requires one that we do not know, and that may change how its data is read.
void check_required(const Json& root);

/// WebP, AVIF and the like, the two names of meshopt, and CESIUM_RTC.
void undo_storage_extensions(Json& root);

/// Takes the number of a specular-glossiness image and the glossiness factor, and returns the
/// number of a metallic-roughness image.
using RoughnessMaker = std::function<uint32_t(uint32_t image, float gloss)>;

/// Turns KHR_materials_pbrSpecularGlossiness, which few viewers still draw, into
/// KHR_materials_specular.
void convert_specular_glossiness(Json& root, const RoughnessMaker& make, LeftOut& left_out);

}  // namespace ptm::gltf
