#include <numbers>

#include "samples/museum/museum.h"

namespace museum {
namespace {

constexpr double kFramesPerSecond = 2;
constexpr double kMetresPerSecond = 2.2;
constexpr double kEyeHeight = 1.7;
constexpr double kFov = 58;

struct Stop {
  glm::dvec2 place;
  glm::dvec2 looks_at;
  double rest = 0;
};

ptm::Viewpoint view_from(const glm::dvec2& place, double heading) {
  const glm::dvec3 eye(place.x, kEyeHeight, place.y);
  return {"tour", eye, eye + glm::dvec3(std::sin(heading), 0.05, -std::cos(heading)), kFov};
}

double heading_of(const Stop& stop) {
  return std::atan2(stop.looks_at.x - stop.place.x, stop.place.y - stop.looks_at.y);
}

}  // namespace

ptm::CameraPath tour() {
  constexpr double kR = kRoomPitch;
  constexpr double kFullTurn = 2 * std::numbers::pi;
  const std::vector<Stop> stops = {
      {{2.7, 2.6}, {-0.9, -1.9}, 16}, {{1.7, -1.2}, {0, -6}},     {{0, -3.2}, {0, -14}},
      {{0, -8}, {0, -14}, 2},         {{2.5, -kR}, {14, -kR}},    {{7.5, -kR}, {14, -12}, 2},
      {{kR, -7.5}, {kR, 5}},          {{kR, -2.5}, {14, 2}, 1},   {{kR, 2}, {kR, 14}},
      {{kR, 7.5}, {12, 14}, 1},       {{7.5, kR}, {-14, kR}},     {{2.5, kR}, {-2, 14}, 1},
      {{-2, kR}, {-14, kR}},          {{-7.5, kR}, {-14, 12}, 1}, {{-kR, 7.5}, {-kR, -5}},
      {{-kR, 2.5}, {-14, -2}, 1},     {{-kR, -2}, {-kR, -14}},    {{-kR, -7.5}, {-12, -14}, 4},
  };
  ptm::CameraPath path;
  const auto add = [&](const ptm::Viewpoint& view) {
    path.push_back({static_cast<double>(path.size()) / kFramesPerSecond, view});
  };
  const Stop* from = stops.data();
  for (const Stop& to : stops) {
    const double turn = std::remainder(heading_of(to) - heading_of(*from), kFullTurn);
    const auto steps =
        std::lround(glm::distance(from->place, to.place) / kMetresPerSecond * kFramesPerSecond);
    for (long step = 1; step < steps; ++step) {
      const double share = static_cast<double>(step) / static_cast<double>(steps);
      add(view_from(glm::mix(from->place, to.place, share), heading_of(*from) + (turn * share)));
    }
    for (long frame = 0; frame <= std::lround(to.rest * kFramesPerSecond); ++frame)
      add(view_from(to.place, heading_of(to)));
    from = &to;
  }
  return path;
}

}  // namespace museum
