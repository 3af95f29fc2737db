#include "lib/assimp/fbx_binds.h"

#include <assimp/version.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace ptm {
namespace {

using WorldsByName = std::map<std::string, aiMatrix4x4>;

float squared_distance(const aiMatrix4x4& a, const aiMatrix4x4& b) {
  float sum = 0;
  for (unsigned i = 0; i < 12; ++i) {
    const float difference = a[i / 4][i % 4] - b[i / 4][i % 4];
    sum += difference * difference;
  }
  return sum;
}

void mend_binds(const aiMesh& mesh, const aiNode& node, const aiMatrix4x4& world,
                const WorldsByName& worlds) {
  const std::span bones(mesh.mBones, mesh.mNumBones);
  const auto misfit = [&](const aiMatrix4x4& missing) {
    float least = INFINITY;
    for (const aiBone* bone : bones) {
      if (const auto joint = worlds.find(bone->mName.C_Str()); joint != worlds.end())
        least =
            std::min(least, squared_distance(joint->second * bone->mOffsetMatrix * missing, world));
    }
    return least;
  };
  const aiMatrix4x4 missing =
      std::ranges::min({aiMatrix4x4(), node.mTransformation, world}, {}, misfit);
  for (aiBone* bone : bones) bone->mOffsetMatrix *= missing;
}

}  // namespace

void mend_fbx_binds(const aiScene& scene) {
  if (std::pair(aiGetVersionMajor(), aiGetVersionMinor()) <= std::pair(5U, 2U)) return;
  // Without the root's transform, which only has the file's conventions.
  std::vector<std::pair<const aiNode*, aiMatrix4x4>> nodes = {{scene.mRootNode, aiMatrix4x4()}};
  WorldsByName worlds;
  for (size_t i = 0; i < nodes.size(); ++i) {
    const auto [node, world] = nodes[i];
    worlds.try_emplace(node->mName.C_Str(), world);
    for (const aiNode* child : std::span(node->mChildren, node->mNumChildren))
      nodes.emplace_back(child, world * child->mTransformation);
  }
  std::set<unsigned> mended;
  for (const auto& [node, world] : nodes) {
    for (const unsigned mesh : std::span(node->mMeshes, node->mNumMeshes)) {
      if (mended.insert(mesh).second) mend_binds(*scene.mMeshes[mesh], *node, world, worlds);
    }
  }
}

}  // namespace ptm
