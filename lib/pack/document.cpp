#include "lib/pack/document.h"

#include <fmt/core.h>

#include <glm/gtx/component_wise.hpp>
#include <numeric>

#include "formats/gltf/materials.h"
#include "formats/model/decode.h"
#include "lib/pack/blocks.h"
#include "lib/pack/grid_parts.h"
#include "lib/pack/precision.h"
#include "lib/pack/prominence.h"

namespace ptm {
namespace {

std::vector<double> as_shares(std::vector<double> areas) {
  const double sum = std::reduce(areas.begin(), areas.end(), std::numeric_limits<double>::min());
  for (double& area : areas) area /= sum;
  return areas;
}

/// `bits`, or fewer if any of the part's sets would not fit otherwise.
uint8_t uv_bits_within_reach(const model::Part& part, const model::PartSource& source,
                             uint8_t bits) {
  double reach = 0;
  for (size_t i = 0; i < part.attributes.size(); ++i) {
    using enum model::Carriage;
    const model::Carriage carriage = part.attributes[i].carriage;
    if (carriage != uv0 && carriage != uv1 && carriage != uv_steps) continue;
    for (const uint32_t vertex : source.topology.vertices)
      reach =
          std::max(reach, glm::compMax(glm::abs(source.attributes[i]->get(vertex, glm::dvec2(0)))));
  }
  while (bits > 0 && std::ldexp(reach, bits) > pmesh::kMaxValue) --bits;
  return bits;
}

void describe_parts(model::Manifest& manifest, std::span<const SourcePart> sources,
                    std::span<const uint8_t> uv_bits_by_material, bool may_add_uv_bits) {
  uint64_t triangles = 0;
  for (size_t i = 0; i < sources.size(); ++i) {
    model::Part& part = manifest.parts[i];
    within_limit(triangles += sources[i].mesh.triangles.size(), kMaxTriangles, "triangles");
    part.triangles = static_cast<uint32_t>(sources[i].mesh.triangles.size());
    part.finish = sources[i].finish;
    for (const uint32_t material : sources[i].materials)
      part.uv_bits = std::max(part.uv_bits, uv_bits_by_material[material]);
    if (sources[i].deforms && may_add_uv_bits)
      part.uv_bits = std::min<uint8_t>(part.uv_bits + kFurtherBitsIfDeformed, pmesh::kMaxUvBits);
    part.uv_bits = uv_bits_within_reach(part, sources[i].source, part.uv_bits);
  }
}

/// Of triangles, with every copy.
size_t count_dropped(const model::Manifest& manifest, std::span<const SourcePart> parts,
                     const fs::path& source, Log& log) {
  size_t dropped = 0;
  for (size_t i = 0; i < parts.size(); ++i) {
    dropped += parts[i].dropped_triangles * std::max<uint64_t>(1, manifest.parts[i].copies);
    if (parts[i].may_be_misnumbered) {
      log.warn(
          fmt::format("{}: {} loses its unused vertices, so its extension may name the wrong ones",
                      source.string(), parts[i].place));
    }
  }
  return dropped;
}

/// A collapse costs an area times a squared distance.
std::vector<float> weights_by_group(const model::Manifest& manifest,
                                    std::span<const double> step_lengths) {
  // What the default scene does not show refines late, but not last.
  constexpr double kUnseen = 1e-3;
  constexpr double kLeast = 1e-9;
  std::vector<float> weights;
  for (const uint32_t number : manifest.part_of_group) {
    const model::Part& part = manifest.parts[number];
    const double weight = static_cast<double>(part.copies) * std::pow(step_lengths[part.frame], 4);
    weights.push_back(
        static_cast<float>(weight > 0 ? std::clamp(weight, kLeast, 1 / kLeast) : kUnseen));
  }
  return weights;
}

std::vector<const Material*> materials_on(const SourcePart& part,
                                          std::span<const Material> materials) {
  std::vector<const Material*> own;
  own.reserve(part.materials.size());
  for (const uint32_t material : part.materials) own.push_back(&materials[material]);
  return own;
}

std::vector<MeshCopies> copies_of(std::span<const SourcePart> parts,
                                  std::span<const Material> materials, const gltf::Graph& graph,
                                  const gltf::Accessors& accessors, const glm::dvec3& origin) {
  const gltf::Pose pose = gltf::rest_pose(graph);
  std::map<uint32_t, std::vector<glm::dmat4>> by_mesh;
  for (const uint32_t index : graph.shown_nodes()) {
    const gltf::Node& node = graph.nodes[index];
    if (!node.mesh) continue;
    glm::dmat4 world = pose.worlds[index];
    world[3] -= glm::dvec4(origin, 0);
    for (const glm::dmat4& copy : gltf::copies_of(node, accessors))
      by_mesh[*node.mesh].push_back(world * copy);
  }
  std::vector<MeshCopies> all;
  for (const SourcePart& part : parts) {
    MeshCopies& own = all.emplace_back(MeshCopies{&part.mesh, {}, materials_on(part, materials)});
    for (const uint32_t mesh : part.meshes)
      own.transforms.insert(own.transforms.end(), by_mesh[mesh].begin(), by_mesh[mesh].end());
  }
  return all;
}

/// Returns those after the first, which goes into the manifest.
Bytes encode_blocks(model::Manifest& manifest) {
  const std::vector<model::Block> blocks = sort_into_blocks(manifest.document, manifest.graph);
  manifest.first_block = model::encode_block(blocks[0], manifest.document);
  ByteWriter data;
  for (const model::Block& block : std::span(blocks).subspan(1)) {
    const Bytes bytes = model::encode_block(block, manifest.document);
    manifest.block_sizes.push_back(bytes.size());
    data.append(bytes);
  }
  return data.take();
}

/// `sources` gives each triangle that was simplified its number through all the parts.
Bytes finish_for(const model::Manifest& manifest, const pmesh::Surface& whole,
                 const pmesh::Stream& stream, std::span<const uint32_t> sources,
                 std::vector<SourcePart> parts) {
  std::vector<model::PartSource> originals;
  std::vector<uint32_t> firsts = {0};
  for (SourcePart& part : parts) {
    const size_t count = part.source.topology.triangles.size();
    part.source.first_corners.resize(count);
    firsts.push_back(firsts.back() + static_cast<uint32_t>(count));
    originals.push_back(std::move(part.source));
  }
  std::vector<uint32_t> corners_so_far(parts.size());
  for (uint32_t corner = 0; corner < stream.corners.size(); ++corner) {
    const uint32_t part = manifest.part_of_group[whole.group_of[corner / 3]];
    const uint32_t own = corners_so_far[part]++;
    if (const uint32_t original = stream.corners[corner]; original % 3 == 0)
      originals[part].first_corners[sources[original / 3] - firsts[part]] = own;
  }
  return model::encode_finish(manifest.parts, model::dequantise(whole, stream.layout, manifest),
                              originals);
}

}  // namespace

CodedDocument encode_document(gltf::Document document, std::span<const ImageShape> textures,
                              const MeshOptions& options, bool lossless, const fs::path& source,
                              Log& log) {
  const gltf::Graph graph(document.json);
  const gltf::Accessors accessors = document.accessors;
  CodedDocument coded;
  model::Description& description = coded.description;
  description.materials = gltf::materials_of(document.json, graph, document.image_textures);
  Parting parting = take_parts(std::move(document), graph, lossless);
  const Rest rest = rest_of(graph, accessors);
  coded.areas = as_shares(rest.areas);
  const pmesh::Precision precision = mesh_precision(description.materials, textures, options);
  const double world_step =
      glm::compMax(rest.bounds.size()) / static_cast<double>((1 << precision.position_bits) - 1);
  const NodeMotion motion(graph, accessors);
  if (!lossless) round_clips(parting.document.accessors, graph, motion, rest, world_step);

  const auto manifest = std::make_shared<model::Manifest>(std::move(parting.document));
  manifest->is_lossless = lossless;
  describe_parts(*manifest, parting.parts, precision.uv_bits, !options.uv_bits);
  const std::vector<double> step_lengths =
      choose_frames(*manifest, parting.parts, motion, world_step, precision.position_bits);
  Usage usage{static_cast<float>(rest.bounds.diagonal() / world_step)};
  for (const SourcePart& part : parting.parts)
    usage.glosses.push_back(gloss_of(materials_on(part, description.materials)));
  // What is hidden at rest may show in a clip.
  if (graph.clips.empty() && std::ranges::none_of(parting.parts, &SourcePart::deforms) &&
      manifest->shown_triangles() <= kMostOccluders)
    usage.shown = prominence_of(
        copies_of(parting.parts, description.materials, graph, accessors, rest.origin));
  pmesh::Quantised quantised =
      quantise_parts(*manifest, parting.parts, precision.normal_bits, usage);
  quantised.layout.step = static_cast<float>(world_step);
  for (const pmesh::Group& group : quantised.layout.groups)
    manifest->part_of_group.push_back(group.material);
  usage.weights = weights_by_group(*manifest, step_lengths);
  const std::vector<uint32_t> sources = quantised.sources;
  const size_t dropped = count_dropped(*manifest, parting.parts, source, log);
  coded.mesh = encode_surface(std::move(quantised), std::move(usage), dropped, source, log);

  const pmesh::Stream& stream = coded.mesh.stream;
  description.origin = rest.origin;
  description.layout = stream.layout;
  description.whole = stream.whole;
  description.bounds = rest.bounds;
  description.shown_triangles =
      within_limit(manifest->shown_triangles(), kMaxTriangles, "triangles");
  description.mesh_size = stream.bytes.size();
  description.manifest = manifest;
  pmesh::Decoder decoder(stream.layout, stream.whole);
  decoder.feed(stream.bytes);
  decoder.refine(stream.base_steps);
  description.base_triangles = model::ShownTriangles().count(description, decoder.surface());
  coded.mesh.details.update(
      {{"triangles", description.shown_triangles}, {"base_triangles", description.base_triangles}});

  coded.data = encode_blocks(*manifest);
  if (std::ranges::any_of(parting.parts, [](const SourcePart& part) {
        return part.finish != model::Finish::none;
      })) {
    decoder.refine(static_cast<uint32_t>(stream.steps.size()) - stream.base_steps);
    const Bytes finish =
        finish_for(*manifest, decoder.surface(), stream, sources, std::move(parting.parts));
    manifest->finish_size = finish.size();
    coded.data.insert(coded.data.end(), finish.begin(), finish.end());
  }
  return coded;
}

}  // namespace ptm
