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

inline constexpr const char* kDraco = "KHR_draco_mesh_compression";
inline constexpr const char* kEmissiveStrength = "KHR_materials_emissive_strength";
inline constexpr const char* kInstancing = "EXT_mesh_gpu_instancing";
inline constexpr const char* kLights = "KHR_lights_punctual";
inline constexpr const char* kMeshopt = "EXT_meshopt_compression";
inline constexpr const char* kQuantization = "KHR_mesh_quantization";
inline constexpr const char* kTextureTransform = "KHR_texture_transform";
inline constexpr const char* kTransmission = "KHR_materials_transmission";
inline constexpr const char* kUnlit = "KHR_materials_unlit";
inline constexpr const char* kVariants = "KHR_materials_variants";
inline constexpr const char* kVisibility = "KHR_node_visibility";
inline constexpr const char* kWebp = "EXT_texture_webp";
/// Ours: a material's solid texture.
inline constexpr const char* kSolid = "PTM_solid";

inline constexpr uint64_t kNearest = 9728;
inline constexpr uint64_t kLinear = 9729;
/// By Wrap.
inline constexpr std::array<uint64_t, 3> kWrapCodes = {10497, 33071, 33648};
/// By AlphaMode.
inline constexpr std::array<std::string_view, 3> kAlphaModes = {"OPAQUE", "MASK", "BLEND"};
/// By TextureRole.
inline constexpr std::array<const char*, kTextureRoles> kTextureKeys = {
    "baseColorTexture", "metallicRoughnessTexture", "normalTexture", "occlusionTexture",
    "emissiveTexture"};
/// Whether that key is within `pbrMetallicRoughness`.
constexpr bool is_in_pbr(TextureRole role) { return role <= TextureRole::metallic_roughness; }

}  // namespace ptm::gltf
