// Table 1 of Chen and Nishita: four ways to texture a solid, over two loops of a turning camera.

#include <fmt/core.h>
#include <hwy/targets.h>

#include <chrono>
#include <numbers>

#include "lib/base/parallel.h"
#include "lib/base/units.h"
#include "lib/import/import.h"
#include "lib/render/context.h"
#include "lib/render/renderer.h"
#include "lib/solid/cached_texturer.h"
#include "lib/solid/materials.h"
#include "tests/bench/measure.h"

namespace ptm::bench {
namespace {

using solid::kSlack;
using Stopwatch = std::chrono::steady_clock;

constexpr size_t kFramesInALoop = 48;
constexpr size_t kLaterLoops = 3;
/// The object fits a cube of 4 scales, so this level has 128 voxels along it.
constexpr float kScalesAcross = 4;
constexpr int kLevelOf128 = solid::kUnitLevel + 5;

double milliseconds_since(Stopwatch::time_point start) {
  return std::chrono::duration<double, std::milli>(Stopwatch::now() - start).count();
}

/// A dense 3D texture, filled before the first frame.
class PrefilledVolume : public solid::Texturer {
 public:
  explicit PrefilledVolume(const Solid& pattern) : voxels_(size_t{kSide} * kSide * kSide) {
    parallel_for(size_t{kSide} * kSide, [&](size_t row) {
      std::array<solid::Sample, kSide + kSlack> samples;
      for (size_t x = 0; x < kSide; ++x) {
        samples[x] = {.position = (glm::vec3(x, row % kSide, row / kSide) + 0.5F) / kDensity,
                      .footprint = solid::Sample::footprint_for(1.42F / kDensity)};
      }
      solid::kernels().evaluate(pattern, samples.data(), kSide, &voxels_[row * kSide]);
    });
  }

  void texture(const solid::Picture& picture, std::span<const Material> /*materials*/) override {
    parallel_for(band_count(picture), [&](size_t band) {
      for_each_run(picture, band, [&](solid::Run run) {
        const uint8_t* voxels = voxels_.data();
        for (size_t i = 0; i < run.count; ++i) {
          const glm::ivec3 at = glm::ivec3(run.samples[i].position * kDensity) & (kSide - 1);
          run.mixes[i] = voxels[(((at.z * kSide) + at.y) * kSide) + at.x];
        }
      });
    });
  }
  [[nodiscard]] uint64_t bytes() const override { return voxels_.size(); }

 private:
  static constexpr int kSide = 128;
  static constexpr float kDensity = kSide / kScalesAcross;

  Bytes voxels_;
};

struct Method {
  struct Times {
    double texturing = 0;
    double frame = 0;
  };

  std::string name;
  std::function<std::shared_ptr<solid::Texturer>()> make;
  std::optional<Renderer> renderer;
  double filling = 0;
  Times first;
  Times later;
  double squared_error = 0;
};

/// Within the unit cube, and a hair inside it.
Mesh fitted(Mesh mesh) {
  const Box box = bounds_of(mesh);
  const float size = std::max({box.size().x, box.size().y, box.size().z});
  for (Vertex& vertex : mesh.vertices)
    vertex.position = ((vertex.position - box.centre()) * (0.999F / size)) + 0.5F;
  mesh.material = 0;
  return mesh;
}

Mesh cube() {
  Mesh mesh;
  for (int corner = 0; corner < 8; ++corner)
    mesh.vertices.push_back({glm::vec3(corner & 1, (corner >> 1) & 1, corner >> 2)});
  for (const auto& [a, b, c, d] : std::vector<std::array<uint32_t, 4>>{
           {0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}})
    mesh.triangles.insert(mesh.triangles.end(), {{a, b, c}, {a, c, d}});
  return mesh;
}

/// Only the object's pixels count, and the direct picture tells which those are.
double error_on_the_object(const Image& direct, const Image& other) {
  double squares = 0;
  double count = 0;
  for (size_t at = 0; at < direct.data.size(); at += 3) {
    if (std::memcmp(&direct.data[at], direct.data.data(), 3) == 0) continue;
    for (size_t c = at; c < at + 3; ++c) squares += std::pow(direct.data[c] - other.data[c], 2);
    count += 3;
  }
  return squares / count;
}

/// The methods take turns at each frame.
void run_loops(std::span<Method> methods, const PlacedMeshes& placed, glm::uvec2 size,
               double distance) {
  const gl::Target target = make_picture_target(size);
  for (size_t frame = 0; frame < (1 + kLaterLoops) * kFramesInALoop; ++frame) {
    const double angle =
        2 * std::numbers::pi * static_cast<double>(frame % kFramesInALoop) / kFramesInALoop;
    const glm::dvec3 way = glm::normalize(glm::dvec3(std::sin(angle), 0.5, std::cos(angle)));
    const Camera camera({"", 0.5 + (way * distance), glm::dvec3(0.5), 45}, glm::dvec3(0),
                        target.aspect(), 2);
    const bool is_first = frame < kFramesInALoop;
    const double weight = 1.0 / static_cast<double>(kFramesInALoop * (is_first ? 1 : kLaterLoops));
    Image direct;
    for (Method& method : methods) {
      const Stopwatch::time_point start = Stopwatch::now();
      method.renderer->draw(target, camera, {&placed, 1});
      glFinish();
      Method::Times& times = is_first ? method.first : method.later;
      times.frame += weight * milliseconds_since(start);
      times.texturing += weight * method.renderer->solid_stats().milliseconds;
      if (!is_first) continue;
      const Image picture = read_picture(target);
      if (direct.data.empty()) direct = picture;
      method.squared_error += weight * error_on_the_object(direct, picture);
    }
  }
}

void print_table(const std::string& title, const Mesh& mesh, Pattern pattern, glm::uvec2 size,
                 double distance) {
  Scene scene{.meshes = {fitted(mesh)}, .instances = {{}}, .materials = {{}}};
  solid::assign(std::array{solid::Assignment{"*", pattern, 1 / kScalesAcross}}, scene);
  const auto cache = [](solid::LevelRange levels) {
    return [=] { return std::make_shared<solid::CachedTexturer>(UINT64_MAX, levels); };
  };
  std::array<Method, 4> methods = {
      {{"Direct", [] { return std::make_shared<solid::DirectTexturer>(); }},
       {"Prefilled 128³",
        [&] { return std::make_shared<PrefilledVolume>(*scene.materials[0].solid); }},
       {"One cube, 128³", cache({kLevelOf128, kLevelOf128})},
       {"**Several cubes**", cache({})}}};
  const PlacedMeshes placed{std::make_shared<const std::vector<Mesh>>(scene.meshes)};
  for (Method& method : methods) {
    const Stopwatch::time_point start = Stopwatch::now();
    method.renderer.emplace(scene.materials, 0, RenderOptions{.make_texturer = method.make});
    method.filling = milliseconds_since(start);
    // With all nearer than its near plane, this has the shaders compiled and touches no voxel.
    method.renderer->draw(make_picture_target(size),
                          Camera({"", {0.5, 0.5, 0.5}, {0.5, 0.5, 0}, 1e-3}, glm::dvec3(0), 1, 1e9),
                          {&placed, 1});
  }
  run_loops(methods, placed, size, distance);
  fmt::print(
      "\n| {}, {}×{} | Fill | First loop | Later loops | Against direct | Memory | dB |\n"
      "|---|--:|--:|--:|--:|--:|--:|\n",
      title, size.x, size.y);
  const Method::Times& direct = methods[0].later;
  for (const Method& m : methods) {
    fmt::print("| {} | {:.0f} | {:.2f}, {:.1f} | {:.2f}, {:.1f} | {:.1f}x, {:.2f}x | {} | {} |\n",
               m.name, m.filling, m.first.texturing, m.first.frame, m.later.texturing,
               m.later.frame, direct.texturing / m.later.texturing, direct.frame / m.later.frame,
               format_size(m.renderer->solid_stats().bytes),
               m.squared_error == 0
                   ? ""
                   : fmt::format("{:.1f}", 10 * std::log10(65025 / m.squared_error)));
  }
}

}  // namespace
}  // namespace ptm::bench

int main() {
  using namespace ptm;
  using namespace ptm::bench;
  const HeadlessContext context;
  print_table("Marble cube", cube(), Pattern::marble, {500, 500}, 2.3);
  print_table("Marble cube, close", cube(), Pattern::marble, {1280, 720}, 1.5);
  print_table("Wood cube", cube(), Pattern::wood, {500, 500}, 2.3);
  print_table("Granite cube", cube(), Pattern::granite, {500, 500}, 2.3);
  Log log;
  const fs::path spot = folder_in("PTM_TEST_DATA") / "models/spot/spot.obj";
  print_table("Marble Spot", flatten(import_scene(spot, {}, log)).at(0), Pattern::marble,
              {1280, 720}, 1.5);
  hwy::DisableTargets(HWY_AVX3_DL | HWY_AVX3 | HWY_AVX2);
  print_table("Marble cube, close, with SSE4 only", cube(), Pattern::marble, {1280, 720}, 1.5);
}
