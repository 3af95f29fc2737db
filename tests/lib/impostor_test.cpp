#include <fmt/core.h>

#include <future>
#include <glm/trigonometric.hpp>
#include <thread>

#include "lib/impostor/site.h"
#include "lib/render/context.h"
#include "lib/serve/server.h"
#include "lib/transport/http_source.h"
#include "lib/view/impostor_content.h"
#include "lib/view/whole_content.h"
#include "lib/view/whole_scenes.h"
#include "tests/support/http.h"
#include "tests/support/queries.h"
#include "tests/support/rooms.h"

namespace ptm::test {
namespace {

using ::testing::HasSubstr;

constexpr glm::uvec2 kPictureSize(320, 180);

size_t count_of(const Image& picture, std::array<uint8_t, 3> colour) {
  size_t count = 0;
  for (size_t at = 0; at < picture.data.size(); at += 3)
    count += std::memcmp(&picture.data[at], colour.data(), 3) == 0 ? 1U : 0U;
  return count;
}

size_t holes_in(const Image& picture) { return count_of(picture, {255, 0, 255}); }

/// Passes requests on to whichever server there is now, and may lose or damage the replies.
class Relay : public Source {
 public:
  Reply fetch(const Request& request, const std::stop_token& stop) override {
    if (stalls && !request.query.empty())
      return {impostor::encode_update(
          {impostor::decode_query(parameters_of(request.query)).after + 1})};
    Reply reply = server->fetch(request, stop);
    if (request.query.empty()) return reply;
    if (losses-- > 0) throw FileError(request.file, "lost");
    if (flips-- > 0) reply.bytes.back() ^= 1;
    return reply;
  }
  [[nodiscard]] bool is_remote() const override { return true; }
  [[nodiscard]] std::string locate(const std::string& file) const override { return file; }

  std::shared_ptr<Source> server;
  int losses = 0;
  int flips = 0;
  bool stalls = false;  ///< With updates that bring nothing, and are never final.
};

class Impostors : public ::testing::Test {
 protected:
  Impostors() { serve(); }

  void serve(const impostor::SiteOptions& site = {}) {
    server.emplace(impostor::make_site(from_source(source, {}, log), site, log),
                   ServerOptions{.port = 0}, log);
    relay->server = remote_location(server->url()).source;
  }
  Content& connect() {
    client.emplace(Location{relay, "scene.json"}, options, Pace::simulated);
    return *client;
  }
  /// Without settling, the picture is of what the client had.
  Image picture(Content& content, const Viewpoint& view, bool settle = true) {
    content.look(view, kPictureSize);
    if (settle) content.settle();
    stats = content.draw(target);
    return read_picture(target);
  }
  Image truth(const Viewpoint& view) {
    if (!whole) whole.emplace(from_source(source, {}, log), options.render);
    whole->look(view, kPictureSize);
    whole->draw(target);
    return read_picture(target);
  }
  void expect_right_picture(const Viewpoint& view) {
    const Image image = picture(*client, view);
    EXPECT_EQ(holes_in(image), 0);
    EXPECT_GT(psnr(image, truth(view)), 30);
    EXPECT_LE(stats.triangles, options.triangle_budget);
    EXPECT_EQ(stats.loss, "");
  }
  static Viewpoint looking(double x, double z, double degrees) {
    const double angle = glm::radians(degrees);
    return {"", {x, 1.5, z}, {x + std::cos(angle), 1.4, z + std::sin(angle)}, 75};
  }

  TempFolder folder;
  fs::path source = write_rooms(folder, {Partition::glass, Partition::cut_out}, 256);
  Log log;
  std::optional<Server> server;
  std::shared_ptr<Relay> relay = std::make_shared<Relay>();
  HeadlessContext context;
  gl::Target target = make_picture_target(kPictureSize);
  ContentOptions options{.show_holes = true};
  std::optional<ImpostorContent> client;
  std::optional<WholeContent> whole;
  FrameStats stats;
};

TEST_F(Impostors, EveryBudgetHoldsAndEndsAtTheServersPicture) {
  for (const uint32_t budget : {2U, 41U, 400U, 75'000U}) {
    options.triangle_budget = budget;
    connect();
    for (int step = 0; step < 24; ++step) {
      SCOPED_TRACE(fmt::format("budget {}, step {}", budget, step));
      expect_right_picture(looking(0.3 + (0.02 * step * step), 2.1, 7.0 * step));
    }
  }
}

TEST_F(Impostors, AServerThatNeverFinishesIsGivenUp) {
  relay->stalls = true;
  picture(connect(), looking(1, 2, 0));
  EXPECT_THAT(stats.loss, HasSubstr("never end"));
}

TEST_F(Impostors, ATurnCostsLittleAndStandingStillNothing) {
  connect();
  picture(*client, looking(1, 2, 0));
  const FrameStats first = stats;
  client->wait(100);
  picture(*client, looking(1, 2, 0));
  EXPECT_EQ(stats.requests, first.requests);
  expect_right_picture(looking(1, 2, 8));
  EXPECT_LT(stats.bytes - first.bytes, first.bytes * 3 / 10);
}

TEST_F(Impostors, MoreTrianglesOrBandwidthGiveABetterPicture) {
  const auto psnr_aside = [&](uint32_t budget, double bandwidth) {
    options = {.link = {bandwidth, 0}, .triangle_budget = budget};
    connect().look(looking(0.5, 2, -10), kPictureSize);
    client->wait(0.5);
    return psnr(picture(*client, looking(0.7, 2, -10), false), truth(looking(0.7, 2, -10)));
  };
  const double best = psnr_aside(75'000, 1e6);
  EXPECT_GT(best, psnr_aside(20, 1e6) + 1);
  EXPECT_GT(best, psnr_aside(75'000, 4e3) + 1);
  expect_right_picture(looking(0.7, 2, -10));
}

TEST_F(Impostors, WhatAMoveUncoversIsAHoleAndNeverASkin) {
  folder.write("a.mtl", "newmtl wall\nKd 0 0 1\nnewmtl card\nKd 1 1 0\n");
  source = folder.write("a.obj",
                        "mtllib a.mtl\nusemtl wall\nv 6 -50 -50\nv 8 -50 50\nv 7 50 0\nf 1 2 3\n"
                        "usemtl card\nv 2 1 -0.5\nv 2 1.2 0.6\nv 2.2 2.1 0\nf 4 5 6\n");
  serve();
  options.render.lighting = Lighting::unlit;
  for (const uint32_t budget : {200U, 75'000U}) {
    options.triangle_budget = budget;
    picture(connect(), looking(0, 0, 0));
    const Image early = picture(*client, looking(0, 0.5, 0), false);
    const Image expected = truth(looking(0, 0.5, 0));
    // The wall moves 8 or 9 pixels, and with it the part that the card hid.
    size_t shadow = 0;
    size_t covered = 0;
    const Image first = truth(looking(0, 0, 0));
    for (size_t y = 4; y + 4 < kPictureSize.y; ++y) {
      for (size_t x = 4; x + 14 < kPictureSize.x; ++x) {
        const auto is_card = [&](const Image& image, size_t dx, size_t dy) {
          return image.pixel(x + dx - 4, y + dy - 4)[0] == 255;
        };
        if (!is_card(first, 8, 0) || !is_card(first, 8, 8) || !is_card(first, 17, 0) ||
            !is_card(first, 17, 8) || is_card(expected, 0, 4) || is_card(expected, 0, 8))
          continue;
        ++shadow;
        covered += std::memcmp(early.pixel(x, y), "\xFF\0\xFF", 3) == 0 ? 0U : 1U;
      }
    }
    EXPECT_GT(shadow, 150);
    EXPECT_EQ(covered, 0) << budget;
    expect_right_picture(looking(0, 0.5, 0));
  }
}

TEST_F(Impostors, TheAngleAndTheDistanceDecideWhatIsKept) {
  // Under light, the colours of what is kept may be too far off as well.
  options.render.lighting = Lighting::unlit;
  const auto cost_of_a_step = [&](const impostor::Quality& quality) {
    serve({quality});
    picture(connect(), looking(1, 2, 0));
    const uint64_t first = stats.bytes;
    picture(*client, looking(1.1, 2.05, 0));
    return static_cast<double>(stats.bytes - first) / static_cast<double>(first);
  };
  EXPECT_LT(cost_of_a_step({}), 0.4);
  EXPECT_GT(cost_of_a_step({.max_angle = 0.2}), 0.7);
  EXPECT_GT(cost_of_a_step({.max_distance = 0.005}), 0.7);
}

TEST_F(Impostors, AClientRecoversFromLostOrDamagedRepliesAndARestart) {
  connect();
  expect_right_picture(looking(1, 2, 0));
  relay->losses = 1;
  expect_right_picture(looking(1.2, 2, 5));
  relay->flips = 2;
  expect_right_picture(looking(1.4, 2, 10));
  serve();
  expect_right_picture(looking(1.6, 2, 15));

  relay->losses = 100;
  EXPECT_LT(holes_in(picture(*client, looking(1.6, 2, 20))), kPictureSize.x * kPictureSize.y / 4);
  EXPECT_THAT(stats.loss, HasSubstr("lost"));
}

std::string query_from(int client, int after = 0, const std::string& eye = "1,1.5,2") {
  return fmt::format(
      "GET "
      "/update?version=1&client={}&after={}&eye={}&target=5,1.5,2&fov=75&size=64x48&triangles=500",
      client, after, eye);
}

TEST_F(Impostors, ClientsAtOnceGetWhatEachWouldAlone) {
  const auto walk = [&](int id) {
    HttpConnection connection(server->url());
    std::string replies;
    for (int step = 0; step < 4; ++step)
      replies +=
          connection.ask(query_from(id, step, fmt::format("1.{},1.5,{}", step, 1 + (id % 3)))).body;
    return replies;
  };
  std::vector<std::future<std::string>> walks(6);
  for (size_t id = 0; id < walks.size(); ++id) walks[id] = std::async(std::launch::async, walk, id);
  for (size_t id = 0; id < walks.size(); ++id) {
    const std::string replies = walks[id].get();
    EXPECT_TRUE(replies.starts_with("\x89PIU"));
    EXPECT_TRUE(replies == walk(static_cast<int>(id) + 6));
  }
}

TEST_F(Impostors, LimitsHoldIdleClientsExpireAndNoSourceIsServed) {
  serve({.max_clients = 1, .idle_seconds = 1});
  HttpConnection connection(server->url());
  for (const char* path : {"/rooms.obj", "/room0.png", "/../rooms.obj", "/update/rooms.obj"})
    EXPECT_EQ(connection.ask(std::string("GET ") + path).status, 404);
  const HttpResponse nonsense = connection.ask(query_from(1, 0, "5,1.5,2"));
  EXPECT_EQ(nonsense.status, 400);
  EXPECT_THAT(nonsense.body, HasSubstr("the same point"));
  EXPECT_EQ(connection.ask(query_from(1) + "&x=" + std::string(1024, 'x')).status, 414);

  const std::string first = connection.ask(query_from(1)).body;
  EXPECT_EQ(connection.ask(query_from(1)).body, first);
  EXPECT_EQ(connection.ask(query_from(2)).status, 503);
  EXPECT_FALSE(
      impostor::decode_update(as_bytes(connection.ask(query_from(1, 1)).body)).starts_anew);
  std::this_thread::sleep_for(std::chrono::milliseconds(1200));
  EXPECT_TRUE(impostor::decode_update(as_bytes(connection.ask(query_from(1, 2)).body)).starts_anew);
}

}  // namespace
}  // namespace ptm::test
