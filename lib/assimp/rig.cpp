#include "lib/assimp/rig.h"

#include <glm/gtc/type_ptr.hpp>
#include <set>

#include "formats/gltf/writer.h"
#include "lib/assimp/convert.h"
#include "lib/base/text.h"

namespace ptm {
namespace {

struct Influence {
  uint32_t joint;
  double weight;
};

/// The heaviest first, with each joint once, and summing to 1.
std::vector<Influence> normalised(const std::map<uint32_t, double>& weights) {
  double sum = 0;
  for (const auto& [joint, weight] : weights) sum += weight;
  std::vector<Influence> all;
  all.reserve(weights.size());
  for (const auto& [joint, weight] : weights) all.push_back({joint, weight / sum});
  std::ranges::stable_sort(all, std::greater(), &Influence::weight);
  return all;
}

glm::vec3 key_value(const aiVector3D& value) { return vec(value); }

glm::vec4 key_value(const aiQuaternion& q) {
  const glm::vec4 value(q.x, q.y, q.z, q.w);
  return glm::length(value) > 0 ? glm::normalize(value) : glm::vec4(0, 0, 0, 1);
}

class ClipBuilder {
 public:
  ClipBuilder(gltf::Document& document, double ticks_a_second)
      : document_(document), ticks_a_second_(ticks_a_second) {}

  template <class Key>
  void add(uint32_t node, const char* path, std::span<const Key> keys) {
    if (keys.empty() || !moved_.emplace(node, path).second) return;
    gltf::Accessor times;
    gltf::Accessor values = gltf::accessor_for<decltype(key_value(keys[0].mValue))>();
    for (const Key& key : keys) {
      // glTF's times start at 0 or later, and always rise.
      const uint32_t time = times.type.word_of(std::max(0.0, key.mTime / ticks_a_second_));
      if (!times.words.empty() && times.words.back() == time) {
        times.words.pop_back();
        values.words.resize(values.words.size() - values.type.width());
      }
      times.words.push_back(time);
      values.push(key_value(key.mValue));
    }
    const uint32_t input = gltf::append_accessor(document_, std::move(times));
    const uint32_t sampler = gltf::append(
        json, "samplers",
        {{"input", input}, {"output", gltf::append_accessor(document_, std::move(values))}});
    gltf::append(json, "channels",
                 {{"sampler", sampler}, {"target", {{"node", node}, {"path", path}}}});
  }

  Json json;

 private:
  gltf::Document& document_;
  double ticks_a_second_;
  std::set<std::pair<uint32_t, std::string>> moved_;
};

}  // namespace

uint32_t SkinBuilder::node_of(const aiBone& bone) const {
  const auto found = nodes_.find(bone.mName.C_Str());
  if (found == nodes_.end())
    throw Error("the bone '" + decode_text(as_bytes(bone.mName.C_Str())) + "' has no node");
  return found->second;
}

bool SkinBuilder::suits(const aiMesh& mesh) const {
  return std::ranges::all_of(std::span(mesh.mBones, mesh.mNumBones), [&](const aiBone* bone) {
    const auto known = joint_of_node_.find(node_of(*bone));
    return known == joint_of_node_.end() || inverse_binds_[known->second] == bone->mOffsetMatrix;
  });
}

uint32_t SkinBuilder::joint_for(uint32_t node, const aiMatrix4x4& inverse_bind) {
  const auto [entry, is_new] = joint_of_node_.try_emplace(node, joints_.size());
  if (is_new) {
    joints_.push_back(node);
    inverse_binds_.push_back(inverse_bind);
    within_limit(joints_.size(), UINT16_MAX, "joints in a skin");
  }
  return entry->second;
}

void SkinBuilder::bind(const aiMesh& mesh, std::span<const uint32_t> sources, Json& primitive,
                       gltf::Document& document) {
  std::vector<std::map<uint32_t, double>> weights(mesh.mNumVertices);
  for (const aiBone* bone : std::span(mesh.mBones, mesh.mNumBones)) {
    const uint32_t joint = joint_for(node_of(*bone), bone->mOffsetMatrix);
    for (const aiVertexWeight& entry : std::span(bone->mWeights, bone->mNumWeights)) {
      if (entry.mWeight > 0) weights.at(entry.mVertexId)[joint] += entry.mWeight;
    }
  }
  std::vector<std::vector<Influence>> influences;
  size_t most = 0;
  for (const uint32_t vertex : sources) {
    // What no bone moves stays with its node.
    if (weights[vertex].empty()) weights[vertex][joint_for(own_node_, {})] = 1;
    most = std::max(most, influences.emplace_back(normalised(weights[vertex])).size());
  }
  for (size_t set = 0; 4 * set < most; ++set) {
    gltf::Accessor joints{{gltf::Component::uint16, 4}};
    gltf::Accessor shares = gltf::accessor_for<glm::vec4>();
    for (const std::vector<Influence>& own : influences) {
      for (size_t i = 4 * set; i < 4 * (set + 1); ++i) {
        joints.words.push_back(i < own.size() ? own[i].joint : 0);
        shares.words.push_back(shares.type.word_of(i < own.size() ? own[i].weight : 0));
      }
    }
    Json& attributes = primitive["attributes"];
    attributes["JOINTS_" + std::to_string(set)] =
        gltf::append_accessor(document, std::move(joints));
    attributes["WEIGHTS_" + std::to_string(set)] =
        gltf::append_accessor(document, std::move(shares));
  }
}

uint32_t SkinBuilder::add_to(gltf::Document& document) const {
  gltf::Accessor matrices{{.rows = 4, .columns = 4}};
  for (const aiMatrix4x4& inverse_bind : inverse_binds_) {
    // glTF wants the last row exact.
    const glm::dmat4 affine{glm::dmat4x3(matrix(inverse_bind))};
    for (const double number : std::span(glm::value_ptr(affine), 16))
      matrices.words.push_back(matrices.type.word_of(number));
  }
  const uint32_t accessor = gltf::append_accessor(document, std::move(matrices));
  return gltf::append(document.json, "skins",
                      {{"joints", joints_}, {"inverseBindMatrices", accessor}});
}

bool add_clip(const aiAnimation& animation, const NodesByName& nodes, gltf::Document& document) {
  // What Assimp's own viewer takes where a file does not say.
  constexpr double kUsualTicks = 25;
  ClipBuilder clip(document,
                   animation.mTicksPerSecond > 0 ? animation.mTicksPerSecond : kUsualTicks);
  for (const aiNodeAnim* own : std::span(animation.mChannels, animation.mNumChannels)) {
    const auto node = nodes.find(own->mNodeName.C_Str());
    if (node == nodes.end()) continue;
    clip.add<aiVectorKey>(node->second, "translation", {own->mPositionKeys, own->mNumPositionKeys});
    clip.add<aiQuatKey>(node->second, "rotation", {own->mRotationKeys, own->mNumRotationKeys});
    clip.add<aiVectorKey>(node->second, "scale", {own->mScalingKeys, own->mNumScalingKeys});
  }
  if (clip.json.is_null()) return false;
  if (animation.mName.length > 0)
    clip.json["name"] = decode_text(as_bytes(animation.mName.C_Str()));
  gltf::append(document.json, "animations", std::move(clip.json));
  return true;
}

}  // namespace ptm
