#pragma once
// glTF's numbers and names, for its reader and its writer.

#include <array>
#include <cstdint>
#include <string_view>

#include "formats/common/material.h"

namespace ptm::gltf {

inline constexpr std::string_view kMagic = "glTF";
inline constexpr std::string_view kJsonChunk = "JSON";
inline constexpr std::string_view kBinaryChunk{"BIN\0", 4};

enum class Component : uint16_t { int8 = 5120, uint8, int16, uint16, uint32 = 5125, float32 };

inline constexpr size_t kNearest = 9728;
inline constexpr size_t kLinear = 9729;
/// By Wrap.
inline constexpr std::array<size_t, 3> kWrapCodes = {10497, 33071, 33648};
/// By AlphaMode.
inline constexpr std::array<std::string_view, 3> kAlphaModes = {"OPAQUE", "MASK", "BLEND"};
/// Where a material keeps each TextureRole, as a JSON pointer.
inline constexpr std::array<const char*, kTextureRoles> kTexturePointers = {
    "/pbrMetallicRoughness/baseColorTexture", "/pbrMetallicRoughness/metallicRoughnessTexture",
    "/normalTexture", "/occlusionTexture", "/emissiveTexture"};

}  // namespace ptm::gltf
