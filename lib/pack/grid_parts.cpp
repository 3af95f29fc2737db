#include "lib/pack/grid_parts.h"

#include <numeric>

#include "formats/common/hash.h"
#include "formats/common/limits.h"
#include "formats/gltf/check.h"

namespace ptm {
namespace {

using model::Carriage;

constexpr size_t kPoses = 2;
using Shifts = std::array<glm::vec3, kPoses>;

uint64_t hash_of(std::initializer_list<int32_t> numbers) {
  return hash64(bytes_of(std::span(numbers)));
}

/// Each component is 1 or -1.
glm::vec3 signs_of(uint64_t hash) {
  return glm::mix(glm::vec3(-1), glm::vec3(1), glm::bvec3(hash & 1, hash & 2, hash & 4));
}

/// To shares that sum to `whole`, unless all are 0.
void apportion(std::span<const double> weights, int32_t whole, std::span<int32_t* const> shares) {
  const double sum = std::reduce(weights.begin(), weights.end());
  if (!(sum > 0)) return;
  const auto lack = [&](size_t i) { return (weights[i] / sum * whole) - *shares[i]; };
  int32_t left = whole;
  for (size_t i = 0; i < weights.size(); ++i) left -= *shares[i] = static_cast<int32_t>(lack(i));
  for (; left > 0; --left) {
    size_t neediest = 0;
    for (size_t i = 1; i < weights.size(); ++i) neediest = lack(i) > lack(neediest) ? i : neediest;
    ++*shares[neediest];
  }
}

/// Makes a part's records, and tells from them how each vertex moves.
class Recorder {
 public:
  Recorder(const model::Part& part, const SourcePart& source, const model::Frame& frame,
           const pmesh::Layout& layout)
      : part_(part),
        source_(source),
        frame_(frame),
        layout_(layout),
        whole_share_(part.whole_share()) {
    std::map<uint32_t, size_t> starts;
    size_t size = 0;
    for (const model::PartAttribute& attribute : part.attributes) {
      if (!attribute.is_field()) continue;
      starts[attribute.accessor] = size;
      if (attribute.carriage == Carriage::grid_steps) targets_.push_back(size);
      size += attribute.type.width();
    }
    numbers_.resize(size);
    for (const auto& [joints, weights] : gltf::influence_sets(*part.primitive)) {
      for (size_t k = 0; k < 4; ++k)
        influences_.emplace_back(starts.at(joints) + k, starts.at(weights) + k);
    }
  }

  [[nodiscard]] bool has_fields() const { return !numbers_.empty(); }

  std::span<const int32_t> read(uint32_t vertex) {
    weights_.clear();
    shares_.clear();
    int32_t* number = numbers_.data();
    for (size_t i = 0; i < part_.attributes.size(); ++i) {
      const model::PartAttribute& attribute = part_.attributes[i];
      if (!attribute.is_field()) continue;
      for (uint32_t c = 0; const uint32_t word : source_.source.attributes[i]->element(vertex))
        read_number(attribute, c++, word, *number++);
    }
    apportion(weights_, whole_share_, shares_);
    for (const auto& [joint, share] : influences_) {
      if (numbers_[share] == 0) numbers_[joint] = 0;
    }
    return numbers_;
  }

  // These two are of the vertex that was read last.

  /// Equal for vertices that move alike, in whichever order they have their joints.
  [[nodiscard]] uint64_t motion_key() const {
    uint64_t key = 0;
    for (const auto& [joint, share] : influences_)
      key += numbers_[share] == 0 ? 0 : hash_of({numbers_[joint], numbers_[share]});
    for (int32_t target = 0; const size_t at : targets_)
      key += hash_of({target++, numbers_[at], numbers_[at + 1], numbers_[at + 2]});
    return key;
  }

  /// In made-up poses, where each joint goes its own way and all targets are mixed. A clip of the
  /// file's would show only some of the ways in which its users will bend it.
  [[nodiscard]] Shifts shifts(float model_size) const {
    constexpr float kJointTravel = 0.01F;
    constexpr float kTargetsAtOnce = 4;
    const float mix =
        std::sqrt(kTargetsAtOnce / std::max(kTargetsAtOnce, static_cast<float>(targets_.size())));
    Shifts all{};
    for (int32_t pose = 0; glm::vec3 & shift : all) {
      for (const auto& [joint, share] : influences_) {
        shift += signs_of(hash_of({pose, numbers_[joint]})) * kJointTravel * model_size *
                 (static_cast<float>(numbers_[share]) / static_cast<float>(whole_share_));
      }
      for (int32_t target = 0; const size_t at : targets_) {
        shift += glm::vec3(numbers_[at], numbers_[at + 1], numbers_[at + 2]) * mix *
                 signs_of(hash_of({pose, target++})).x;
      }
      ++pose;
    }
    return all;
  }

 private:
  void read_number(const model::PartAttribute& attribute, uint32_t component, uint32_t word,
                   int32_t& number) {
    number = static_cast<int32_t>(word);
    if (attribute.carriage == Carriage::verbatim) return;
    const double value = attribute.type.number_of(word);
    if (!(std::abs(value) <= kMaxCoordinate))
      gltf::throw_invalid(source_.place, "an attribute is NaN, infinite or beyond 1e15");
    if (attribute.carriage == Carriage::shares) {
      number = 0;
      weights_.push_back(std::max(value, 0.0));
      shares_.push_back(&number);
      return;
    }
    const double steps =
        std::round(value / model::step_of(attribute, component, part_, frame_, layout_));
    if (std::abs(steps) > pmesh::kMaxValue)
      throw_unsupported(source_.place + ": an attribute is beyond 2^28 of its steps");
    number = static_cast<int32_t>(steps);
  }

  const model::Part& part_;
  const SourcePart& source_;
  const model::Frame& frame_;
  const pmesh::Layout& layout_;
  int32_t whole_share_;
  std::vector<int32_t> numbers_;
  // Places among those.
  std::vector<std::pair<size_t, size_t>> influences_;  ///< A joint, and its share.
  std::vector<size_t> targets_;                        ///< Shifts of the position.
  std::vector<double> weights_;
  std::vector<int32_t*> shares_;
};

std::vector<glm::vec4> tangents_of(const model::Part& part, const model::PartSource& source,
                                   const glm::dvec3& step) {
  const auto found =
      std::ranges::find(part.attributes, Carriage::tangent, &model::PartAttribute::carriage);
  if (found == part.attributes.end()) return {};
  const gltf::Accessor& accessor =
      *source.attributes[static_cast<size_t>(found - part.attributes.begin())];
  std::vector<glm::vec4> tangents;
  tangents.reserve(source.topology.vertices.size());
  for (const uint32_t vertex : source.topology.vertices) {
    const glm::dvec4 tangent = accessor.get(vertex, glm::dvec4(0));
    const glm::dvec3 along = glm::dvec3(tangent) / step;
    const bool is_sound = std::isnormal(glm::length(along));
    tangents.emplace_back(is_sound ? glm::normalize(along) : glm::dvec3(1, 0, 0), tangent.w);
  }
  return tangents;
}

Mesh on_grid(Mesh mesh, uint32_t part, const model::Frame& frame) {
  const glm::dvec3 step = frame.step;
  mesh.material = part;
  for (Vertex& vertex : mesh.vertices) {
    vertex.position = (glm::dvec3(vertex.position) - glm::dvec3(frame.corner)) / step;
    if (mesh.attributes.normals) vertex.normal = glm::normalize(glm::dvec3(vertex.normal) * step);
  }
  return mesh;
}

/// `shifts` is by mesh and vertex, and empty for a mesh that keeps its shape.
std::vector<std::vector<glm::vec3>> poses_of(const pmesh::Quantised& whole,
                                             std::span<const Mesh> meshes,
                                             std::span<const std::vector<Shifts>> shifts) {
  std::vector<uint32_t> firsts = {0};
  for (const Mesh& mesh : meshes)
    firsts.push_back(firsts.back() + static_cast<uint32_t>(mesh.triangles.size()));
  std::vector poses(kPoses, std::vector(whole.surface.positions.size(), glm::vec3(0)));
  for (uint32_t corner = 0; corner < whole.surface.vertex_of.size(); ++corner) {
    const uint32_t mesh = whole.layout.groups[whole.surface.group_of[corner / 3]].material;
    if (shifts[mesh].empty()) continue;
    const Triangle& triangle = meshes[mesh].triangles[whole.sources[corner / 3] - firsts[mesh]];
    for (size_t pose = 0; pose < kPoses; ++pose)
      poses[pose][whole.surface.vertex_of[corner]] = shifts[mesh][triangle[corner % 3]][pose];
  }
  return poses;
}

}  // namespace

pmesh::Quantised quantise_parts(const model::Manifest& manifest, std::span<SourcePart> sources,
                                uint8_t normal_bits, Usage& usage) {
  const pmesh::Layout normals{.normal_bits = normal_bits};
  pmesh::Precision precision{.normal_bits = normal_bits, .grid = 1};
  std::vector<Mesh> meshes;
  std::vector<pmesh::Extras> extras(sources.size());
  std::vector<std::vector<Shifts>> shifts(sources.size());
  pmesh::Records records;
  pmesh::RecordIndex index;
  for (uint32_t i = 0; i < sources.size(); ++i) {
    const model::Part& part = manifest.parts[i];
    const model::Frame& frame = manifest.frames[part.frame];
    precision.uv_bits.push_back(part.uv_bits);
    meshes.push_back(on_grid(std::move(sources[i].mesh), i, frame));
    extras[i].tangents = tangents_of(part, sources[i].source, frame.step);
    Recorder recorder(part, sources[i], frame, normals);
    for (const uint32_t vertex : sources[i].source.topology.vertices) {
      if (recorder.has_fields())
        extras[i].records.push_back(index.place_of(records, i, recorder.read(vertex)));
      extras[i].weld_keys.push_back(part.frame + static_cast<uint32_t>(recorder.motion_key()));
      if (sources[i].deforms) shifts[i].push_back(recorder.shifts(usage.size));
    }
    within_limit(records.table.size(), kMaxRecordNumbers, "numbers in further attributes");
  }
  pmesh::Quantised whole = pmesh::quantise(meshes, precision, extras);
  whole.surface.records = std::move(records);
  for (const model::Part& part : manifest.parts) whole.layout.fields.push_back(part.fields());
  if (std::ranges::any_of(sources, &SourcePart::deforms))
    usage.poses = poses_of(whole, meshes, shifts);
  return whole;
}

}  // namespace ptm
