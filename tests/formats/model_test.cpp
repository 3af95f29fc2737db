#include "formats/model/decode.h"
#include "formats/texture/texture.h"
#include "lib/base/random.h"
#include "lib/pack/pack.h"
#include "tests/formats/as_reference.h"
#include "tests/support/images.h"
#include "tests/support/shapes.h"

namespace ptm::test {
namespace {

Bytes pmesh_of(const std::vector<Mesh>& meshes, const MeshOptions& options = {}) {
  Log log;
  const Scene scene = scene_of(meshes);
  return mesh_file(scene, encode_mesh(scene, {}, options, "mesh", log).stream);
}

std::vector<Mesh> decode_whole(ByteSpan file) {
  model::Decoder decoder;
  decoder.feed(file);
  return decoder.meshes();
}

/// The most that each attribute may be off by.
struct Rounding {
  float position = 0;
  float normal = 0.004F;
  float uv = 0x1.1p-13F;
  float color = 0.51F / 4095;
};

bool is_near(const Vertex& a, const Vertex& b, const Rounding& most) {
  const auto within = [](const auto& x, const auto& y, float limit) {
    return glm::all(glm::lessThanEqual(glm::abs(x - y), (x * 0.0F) + limit));
  };
  return within(a.position, b.position, most.position) && within(a.normal, b.normal, most.normal) &&
         within(a.uv[0], b.uv[0], most.uv) && within(a.uv[1], b.uv[1], most.uv) &&
         within(a.color, b.color, most.color);
}

/// By brute force: how many triangles of either have no partner in the other.
size_t unmatched_triangles(const Mesh& source, Mesh decoded, const Rounding& most) {
  size_t unmatched = 0;
  for (const Triangle& wanted : source.triangles) {
    const auto partner = std::ranges::find_if(decoded.triangles, [&](Triangle other) {
      for (int turn = 0; turn < 3; ++turn, std::ranges::rotate(other, other.begin() + 1)) {
        if (std::ranges::equal(wanted, other, [&](uint32_t a, uint32_t b) {
              return is_near(source.vertices[a], decoded.vertices[b], most);
            }))
          return true;
      }
      return false;
    });
    partner == decoded.triangles.end() ? void(++unmatched) : void(decoded.triangles.erase(partner));
  }
  return unmatched + decoded.triangles.size();
}

TEST(Pmesh, AnyTangleComesBackWithinItsRounding) {
  for (uint64_t seed = 0; seed < 150; ++seed) {
    const std::vector<Mesh> source = tangle(seed);
    // Few bits put several corners, and whole triangles, on one point of the grid.
    const uint32_t bits = std::array{14U, 3U, 20U}[seed % 3];
    const std::vector<Mesh> decoded = decode_whole(pmesh_of(source, {.position_bits = bits}));
    ASSERT_EQ(decoded.size(), source.size());
    for (size_t i = 0; i < source.size(); ++i) {
      EXPECT_EQ(decoded[i].attributes, source[i].attributes);
      EXPECT_EQ(
          unmatched_triangles(source[i], decoded[i], {1.2F / static_cast<float>((1 << bits) - 1)}),
          0)
          << seed;
    }
  }
}

/// Many triangles that meet in one point, of which only some have UVs.
std::vector<Mesh> bouquet() {
  Random random(1);
  std::vector<Mesh> meshes = {{.attributes = {.uv_sets = 1}}, {}};
  for (int i = 0; i < 80; ++i) {
    Mesh& mesh = meshes[random.below(2)];
    const auto first = static_cast<uint32_t>(mesh.vertices.size());
    for (const double reach : {0, 1, 1})
      mesh.vertices.push_back(
          {.position = random.in_ball() * reach,
           .uv = {glm::vec2(static_cast<float>(random.below(5))), glm::vec2(0)}});
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
  return meshes;
}

TEST(Pmesh, ThePlainDecoderAgrees) {
  std::vector<std::vector<Mesh>> sources = {{ball(16, 0.1)}, {faceted(torus(8))}, bouquet()};
  for (uint64_t seed = 0; seed < 40; ++seed) sources.push_back(tangle(seed));
  for (size_t i = 0; i < sources.size(); ++i) {
    const Bytes file = pmesh_of(sources[i], {.position_bits = i % 2 == 0 ? 14U : 24U});
    EXPECT_TRUE(reference::decode_model(file).triangles ==
                as_reference(model::Contents(file).surface()))
        << i;
  }
}

TEST(Ptmodel, ThePlainReaderFindsTheSameTextures) {
  const TempFolder folder;
  std::vector<Mesh> meshes = {ball(4), torus(4)};
  meshes[1].material = 1;
  const std::vector images = {make_image({32, 32, 3, 8}), make_image({20, 9, 4, 8})};
  const fs::path source = write_model(folder, "a.glb", meshes, images);
  Log log;
  pack_models({{source}, folder / "a.ptmodel"},
              {.lossless_textures = true, .measure = {MeasureKind::paper, 0.5}, .unit_size = 256},
              log);
  const std::vector<Bytes> textures =
      reference::decode_model(read_file(folder / "a.ptmodel")).textures;
  ASSERT_EQ(textures.size(), 2);
  for (size_t i = 0; i < 2; ++i) EXPECT_TRUE(decode_texture(textures[i]) == images[i]);
}

TEST(Pmesh, AStreamFromALaterReleaseIsSkipped) {
  const Bytes plain = pmesh_of({ball(4)});
  const model::Contents contents(plain);
  const Bytes description = model::encode_description(contents.description());
  const model::Unit unit{contents.steps,
                         {{0, description.size()}, {2, 3}, {1, contents.mesh.size()}}};
  const Bytes file =
      model::write_units(model::kMeshFormat, 1 << 20, {&unit, 1},
                         std::array<ByteSpan, 3>{description, contents.mesh, as_bytes("new")});
  EXPECT_TRUE(decode_whole(file) == decode_whole(plain));
}

TEST(Pmesh, ColoursThatWereBytesComeBackExactly) {
  for (const bool srgb : {false, true}) {
    Mesh source = ball(4);
    source.attributes.colors = true;
    for (float byte = 0; Vertex & vertex : source.vertices) {
      vertex.color = {srgb ? linear_from_srgb(byte / 255) : byte / 255, 1, 0, byte / 255};
      byte += 5;
    }
    EXPECT_EQ(unmatched_triangles(source, decode_whole(pmesh_of({source}))[0],
                                  {.position = 1e-4F, .color = 1e-7F}),
              0);
  }
}

TEST(Pmesh, FacetedNormalsCostNextToNothing) {
  const Mesh plain = ball(20, 0.1);
  const Bytes file = pmesh_of({faceted(plain)});
  EXPECT_LT(file.size(), pmesh_of({plain}).size() * 102 / 100);
  EXPECT_EQ(unmatched_triangles(faceted(plain), decode_whole(file)[0], {1e-4F, 0.026F}), 0);
}

TEST(Pmesh, EachUnitAddsTrianglesHoweverTheBytesCome) {
  const Bytes file = pmesh_of({ball(24, 0.1)});
  model::Decoder decoder;
  uint32_t triangles = 0;
  for (size_t size = 1; size <= file.size(); ++size) {
    decoder.feed(ByteSpan(file).subspan(size - 1, 1));
    const bool ends_unit = size % 1024 == 0 || size == file.size();
    ASSERT_EQ(decoder.triangle_count() > triangles, ends_unit) << size;
    triangles = decoder.triangle_count();
    if (!ends_unit) continue;
    EXPECT_EQ(reference::decode_model(to_bytes(ByteSpan(file).first(size))).triangles.size(),
              triangles);
  }
  EXPECT_EQ(triangles, ball(24).triangles.size());
}

TEST(Pmesh, EveryFlippedBitAndShortPrefixIsRefused) {
  Bytes file = pmesh_of({ball(4)});
  for (size_t size = 0; size < file.size(); ++size) {
    EXPECT_THAT(failure_of([&] { (void)model::Contents(ByteSpan(file).first(size)); }),
                ::testing::HasSubstr("truncated"));
    file[size] ^= static_cast<uint8_t>(1 << (size % 8));
    EXPECT_THROW((void)model::Contents(file).surface(), FormatError) << size;
    file[size] ^= static_cast<uint8_t>(1 << (size % 8));
  }
}

TEST(Pmesh, AnyStreamDecodesWithinItsBoundsOrIsRefused) {
  size_t refused = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    model::Contents contents(pmesh_of(seed % 10 == 0 ? std::vector{ball(8)} : tangle(seed % 20)));
    Random random(seed);
    contents.mesh[random.below(contents.mesh.size())] ^=
        static_cast<uint8_t>(1 + random.below(255));
    try {
      for (const Mesh& mesh : pmesh::meshes_of(contents.surface(), contents.description().layout))
        EXPECT_LE(bounds_of(mesh).diagonal(), contents.description().layout.bounds().diagonal());
    } catch (const FormatError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 200);
}

}  // namespace
}  // namespace ptm::test
