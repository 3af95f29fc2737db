// Progressive meshes beside Draco and meshoptimizer, and the five schedules beside one another.
// usage: bench_models [coding|simplifying|schedules]

#include <fmt/core.h>

#include <cmath>

#include "formats/model/decode.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/base/staging.h"
#include "lib/batch/rules.h"
#include "lib/image/read.h"
#include "lib/pack/pack.h"
#include "lib/quality/turntable.h"
#include "tests/bench/measure.h"
#include "tests/bench/mesh_peers.h"

namespace ptm::bench {
namespace {

/// Other directions and another size than ptm-pack judges by.
constexpr ViewSet kViews{7, 5, 600, true};
constexpr std::array kLightings = {Lighting::lit, Lighting::unlit};
/// Beyond this, two pictures count as equally good.
constexpr double kFlawless = 60;

using ByLighting = std::array<double, kLightings.size()>;

struct Model {
  explicit Model(fs::path file)
      : path(std::move(file)),
        scene(import_scene(path, {.allow_missing = true}, log)),
        meshes(flatten(scene)) {}

  [[nodiscard]] std::string name() const { return path.parent_path().filename(); }
  [[nodiscard]] CodedMesh encode() { return encode_mesh(scene, {}, {.uv_bits = 12}, path, log); }

  Log log;
  fs::path path;
  Scene scene;
  std::vector<Mesh> meshes;
};

std::vector<fs::path> models_in(const fs::path& folder) {
  std::vector<fs::path> paths = find_inputs(folder, model_rule(kMeshEnding).takes).inputs;
  for (fs::path& path : paths) path = folder / path;
  return paths;
}

std::vector<fs::path> shared_models() { return models_in(folder_in("PTM_TEST_DATA") / "models"); }
std::vector<fs::path> furniture() { return models_in(folder_in("PTM_TEST_CORPUS") / "furniture"); }

/// Measures pictures against those of the source.
class Judge {
 public:
  explicit Judge(Model& model) : scene_(model.scene), turntable_(bounds_of(model.meshes), kViews) {
    for (const uint32_t i : used_textures(scene_.materials))
      textures[i] =
          mip_chain(decode_image(scene_.textures[i].file, scene_.textures[i].path, model.log));
    turntable_.set_materials(scene_.materials, scene_.textures.size(), Lighting::lit);
    truth_ = shoot(model.meshes);
  }

  ByLighting psnr(std::vector<Mesh> meshes) {
    const auto pictures = shoot(std::move(meshes));
    ByLighting psnrs{};
    for (size_t i = 0; i < psnrs.size(); ++i)
      psnrs[i] = std::min(kFlawless, -10 * std::log10(mean_squared_error(truth_[i], pictures[i])));
    return psnrs;
  }

  std::map<uint32_t, MipChain> textures;

 private:
  std::array<Pictures, kLightings.size()> shoot(std::vector<Mesh> meshes) {
    turntable_.set_meshes(std::move(meshes));
    std::array<Pictures, kLightings.size()> pictures;
    for (const auto& [texture, levels] : textures) turntable_.set_texture(texture, levels);
    for (size_t i = 0; i < pictures.size(); ++i) {
      turntable_.set_lighting(kLightings[i]);
      pictures[i] = turntable_.shoot();
    }
    return pictures;
  }

  const Scene& scene_;
  Turntable turntable_;
  std::array<Pictures, kLightings.size()> truth_;
};

struct Coding {
  double triangles = 0;
  double base = 0;
  glm::dvec2 bytes{0};  ///< Ours and Draco's, as below.
  glm::dvec2 decode_seconds{0};
  glm::dvec2 encode_seconds{0};  ///< Ours on all threads and on one.

  void operator+=(const Coding& other) {
    triangles += other.triangles;
    base += other.base;
    bytes += other.bytes;
    decode_seconds += other.decode_seconds;
    encode_seconds += other.encode_seconds;
  }

  void print(std::string_view name) const {
    fmt::print("{:16} {:9.0f} {:6.2f}% {:9.0f} {:9.0f} {:6.2f}x {:8.2f}x {:8.0f}k {:8.0f}k\n", name,
               triangles, 100 * base / triangles, bytes.x, bytes.y, bytes.x / bytes.y,
               decode_seconds.y / decode_seconds.x, triangles / encode_seconds.x / 1000,
               triangles / encode_seconds.y / 1000);
  }
};

Coding measure_coding(Model& model, int rounds) {
  const CodedMesh mesh = model.encode();
  const Bytes file = mesh_file(model.scene, mesh.stream);
  const Bytes draco = draco_encode(model.meshes);
  const std::array<std::function<void()>, 2> decoders = {[&] {
                                                           model::Decoder decoder;
                                                           decoder.feed(file);
                                                           (void)decoder.meshes();
                                                         },
                                                         [&] { draco_decode(draco); }};
  const std::array<std::function<void()>, 2> encoders = {
      [&] { mesh_file(model.scene, model.encode().stream); },
      [&] {
        const auto limit = limit_threads(1);
        mesh_file(model.scene, model.encode().stream);
      }};
  const std::vector<double> decoding = best_times(decoders, 6 * rounds);
  const std::vector<double> encoding = best_times(encoders, rounds);
  return {static_cast<double>(mesh.stream.whole.triangles),
          static_cast<double>(mesh.stream.base().triangles),
          {file.size(), draco.size()},
          {decoding[0], decoding[1]},
          {encoding[0], encoding[1]}};
}

void compare_coding() {
  fmt::print(
      "model            triangles    base     bytes     Draco    size    decode    encode  1 "
      "thread\n");
  Coding objs;
  for (const fs::path& path : shared_models()) {
    Model model(path);
    const Coding coding = measure_coding(model, 5);
    coding.print(model.name());
    if (path.extension() == ".obj") objs += coding;
  }
  objs.print("the OBJ files");
  Coding all;
  for (const fs::path& path : furniture()) {
    Model model(path);
    all += measure_coding(model, 1);
  }
  all.print("furniture");
}

constexpr std::array<size_t, 3> kPercents = {50, 10, 2};

/// Our PSNR less meshoptimizer's, at the count that it reached.
struct Lead {
  ByLighting over_usual{};
  ByLighting over_best{};  ///< The least, over all its settings.
  bool counts = false;     ///< False if it removed next to nothing.
};

/// Both simplify the quantised mesh, so that rounding counts against neither.
std::array<Lead, kPercents.size()> measure_leads(Model& model) {
  const Bytes file = mesh_file(model.scene, model.encode().stream);
  const model::Contents contents(file);
  const auto level = [&](size_t triangles) {
    return pmesh::meshes_of(contents.surface(static_cast<uint32_t>(triangles)),
                            contents.description().layout);
  };
  const size_t whole = triangle_count(model.meshes);
  model.meshes = level(whole);
  std::vector<size_t> counts(kPercents.size());
  std::ranges::transform(kPercents, counts.begin(), [&](size_t percent) {
    return std::max<size_t>(1, whole * percent / 100);
  });
  const std::vector<MeshoptResults> results = meshopt_simplify(model.meshes, counts);
  Judge judge(model);
  std::array<Lead, kPercents.size()> leads;
  std::map<size_t, ByLighting> ours_at;
  for (size_t i = 0; i < leads.size(); ++i) {
    for (size_t setting = 0; setting < kMeshoptSettings; ++setting) {
      const size_t reached = triangle_count(results[i][setting]);
      if (setting == 0) leads[i].counts = reached > 0 && 10 * reached < 9 * whole;
      if (reached == 0 || !leads[i].counts) continue;
      const ByLighting theirs = judge.psnr(results[i][setting]);
      if (!ours_at.contains(reached)) ours_at[reached] = judge.psnr(level(reached));
      const ByLighting ours = ours_at[reached];
      for (size_t k = 0; k < kLightings.size(); ++k) {
        if (setting == 0) leads[i].over_best[k] = leads[i].over_usual[k] = ours[k] - theirs[k];
        leads[i].over_best[k] = std::min(leads[i].over_best[k], ours[k] - theirs[k]);
      }
    }
  }
  return leads;
}

void print_summary(std::string_view name, std::vector<double> leads) {
  std::ranges::sort(leads);
  fmt::print(
      "  {:22} median {:+.2f} dB, worst {:+.1f} dB, behind on {} of {}, by over 3 dB on {}\n", name,
      leads[leads.size() / 2], leads.front(),
      std::ranges::lower_bound(leads, -0.005) - leads.begin(), leads.size(),
      std::ranges::lower_bound(leads, -3) - leads.begin());
}

void compare_simplifying() {
  fmt::print(
      "dB ahead of meshoptimizer's usual (and best) setting at 50%, 10% and 2%: lit, then unlit\n");
  for (const fs::path& path : shared_models()) {
    Model model(path);
    const auto leads = measure_leads(model);
    fmt::print("{:16}", model.name());
    for (size_t k = 0; k < kLightings.size(); ++k) {
      for (const Lead& lead : leads)
        fmt::print(" {:+6.2f} ({:+5.2f})", lead.over_usual[k], lead.over_best[k]);
    }
    fmt::print("\n");
  }
  std::array<std::map<std::string, std::vector<double>>, kPercents.size()> all;
  for (const fs::path& path : furniture()) {
    Model model(path);
    for (size_t i = 0; const Lead& lead : measure_leads(model)) {
      auto& lists = all[i++];
      for (size_t k = 0; k < kLightings.size() && lead.counts; ++k) {
        lists[k == 0 ? "lit, usual" : "unlit, usual"].push_back(lead.over_usual[k]);
        lists[k == 0 ? "lit, best" : "unlit, best"].push_back(lead.over_best[k]);
        if (lead.over_best[k] < -3)
          fmt::print("{} at {}%, {}: {:+.1f} ({:+.1f})\n", path.stem().string(), kPercents[i - 1],
                     k == 0 ? "lit" : "unlit", lead.over_usual[k], lead.over_best[k]);
      }
    }
  }
  for (size_t i = 0; i < all.size(); ++i) {
    fmt::print("furniture at {}%\n", kPercents[i]);
    for (const auto& [name, leads] : all[i]) print_summary(name, leads);
  }
}

ByLighting mean_of_first_units(Model& model, const PackOptions& options) {
  constexpr size_t kUnits = 10;
  const Staging staging = Staging::for_folder(fs::temp_directory_path());
  const fs::path packed = staging.path() / "model.ptmodel";
  pack_models({{model.path}, packed}, options, model.log);
  const Bytes file = read_file(packed);
  Judge judge(model);
  model::Decoder decoder;
  ByLighting means{};
  for (size_t unit = 0; unit < kUnits; ++unit) {
    decoder.feed(ByteRange{std::min(file.size(), unit * options.unit_size),
                           std::min(file.size(), (unit + 1) * options.unit_size)}
                     .of(file));
    for (auto& [texture, levels] : judge.textures)
      levels =
          mip_chain(decoder.textures()[texture].image(decoder.textures()[texture].useful_level()));
    const ByLighting psnrs = judge.psnr(decoder.meshes());
    for (size_t k = 0; k < means.size(); ++k) means[k] += psnrs[k] / kUnits;
  }
  return means;
}

void compare_schedules() {
  fmt::print("mean PSNR over the first ten units, lit/unlit\n{:16}", "");
  for (const auto& [name, schedule] : kSchedules) fmt::print(" {:>13}", name);
  fmt::print("    mxq, paper   λ of two view sets\n");
  for (const fs::path& path : shared_models()) {
    Model model(path);
    if (model.scene.textures.empty()) continue;
    fmt::print("{:16}", model.name());
    const auto print = [&](const PackOptions& options) {
      const ByLighting means = mean_of_first_units(model, options);
      fmt::print("   {:5.2f}/{:5.2f}", means[0], means[1]);
    };
    for (const auto& [name, schedule] : kSchedules) print({.schedule = schedule});
    print({.measure = {.kind = MeasureKind::paper}});
    for (const uint32_t seed : {0U, 1U})
      fmt::print("   {:.3f}",
                 estimate_lambda(path, {.measure = {.views = {.seed = seed}}}, model.log));
    fmt::print("\n");
  }
}

}  // namespace
}  // namespace ptm::bench

int main(int argc, char** argv) {
  const auto wants = [&](std::string_view part) { return argc < 2 || argv[1] == part; };
  (void)std::setvbuf(stdout, nullptr, _IOLBF, 0);
  if (wants("schedules")) ptm::bench::compare_schedules();
  if (wants("coding")) ptm::bench::compare_coding();
  if (wants("simplifying")) ptm::bench::compare_simplifying();
}
