#include <fmt/core.h>

#include "samples/museum/canvas.h"
#include "samples/museum/museum.h"
#include "samples/museum/pictures.h"

namespace museum {
namespace {

constexpr float kHalfDoor = 1;
constexpr float kDoorHeight = 3;
constexpr float kDado = 1;

using Room = glm::ivec2;

/// The ring is open all round, and to the hall from the north and south.
bool has_door(const Room& room, const Room& towards) {
  const Room other = room + towards;
  if (std::abs(other.x) > 1 || std::abs(other.y) > 1) return false;
  return (room != Room(0) && other != Room(0)) || towards.x == 0;
}

void add_wall_stretch(Workshop& shop, const Finishes& f, const Finish& paper, const Frame& wall,
                      float from, float to) {
  const vec3 along = wall.direction({to - from, 0, 0});
  shop.panel(f.plaster, wall.point({from, 0, 0}), along, {0, kDado, 0});
  shop.panel(paper, wall.point({from, kDado, 0}), along, {0, kHeight - kDado, 0});
  shop.box(f.plaster, wall, {from, 0, 0}, {to, 0.2F, 0.04F});
  shop.box(f.plaster, wall, {from, kDado - 0.08F, 0}, {to, kDado, 0.05F});
}

/// Each room builds its half of the way through the wall.
void add_doorway(Workshop& shop, const Finishes& f, const Finish& paper, const Frame& wall) {
  constexpr float kCasing = 0.25F;
  const vec3 across = wall.direction({2 * kHalfDoor, 0, 0});
  const vec3 through = wall.direction({0, 0, -kWallThickness / 2});
  const vec3 up(0, kDoorHeight, 0);
  const vec3 left = wall.point({-kHalfDoor, 0, 0});
  shop.panel(paper, left + up, across, {0, kHeight - kDoorHeight, 0});
  shop.panel(f.marble, left, across, through);
  shop.panel(f.marble, left, through, up);
  shop.panel(f.marble, left + across + through, -through, up);
  shop.panel(f.marble, left + up + through, across, -through);
  shop.box(f.marble, wall, {-kHalfDoor - kCasing, 0, 0}, {-kHalfDoor, kDoorHeight, 0.09F});
  shop.box(f.marble, wall, {kHalfDoor, 0, 0}, {kHalfDoor + kCasing, kDoorHeight, 0.09F});
  shop.box(f.marble, wall, {-kHalfDoor - kCasing, kDoorHeight, 0},
           {kHalfDoor + kCasing, kDoorHeight + 0.35F, 0.09F});
  shop.box(f.marble, wall, {-kHalfDoor - 0.37F, kDoorHeight + 0.35F, 0},
           {kHalfDoor + 0.37F, kDoorHeight + 0.45F, 0.2F});
}

void add_wall(Workshop& shop, const Finishes& f, const Finish& paper, const Frame& wall,
              bool with_door) {
  if (with_door) {
    add_wall_stretch(shop, f, paper, wall, -kHalfRoom, -kHalfDoor);
    add_wall_stretch(shop, f, paper, wall, kHalfDoor, kHalfRoom);
    add_doorway(shop, f, paper, wall);
  } else {
    add_wall_stretch(shop, f, paper, wall, -kHalfRoom, kHalfRoom);
  }
  shop.box(f.gilt, wall, {-kHalfRoom, kHeight - 0.46F, 0}, {kHalfRoom, kHeight - 0.4F, 0.04F});
  shop.box(f.plaster, wall, {-kHalfRoom, kHeight - 0.4F, 0}, {kHalfRoom, kHeight - 0.01F, 0.11F});
}

void add_floor_and_ceiling(Workshop& shop, const Finishes& f, const Finish& floor,
                           const vec3& centre) {
  constexpr float kSide = 2 * kHalfRoom;
  shop.panel(floor, centre + vec3(-kHalfRoom, 0, kHalfRoom), {kSide, 0, 0}, {0, 0, -kSide});
  shop.panel(f.plaster, centre + vec3(-kHalfRoom, kHeight, -kHalfRoom), {kSide, 0, 0},
             {0, 0, kSide});
  const Frame ceiling{centre + vec3(0, kHeight, 0)};
  shop.panel(f.daylight, ceiling.point({-kHalfSkylight, -0.02F, -kHalfSkylight}),
             {2 * kHalfSkylight, 0, 0}, {0, 0, 2 * kHalfSkylight});
  for (const float bar : {-2.0F, -1.0F, 0.0F, 1.0F, 2.0F}) {
    const float half = std::abs(bar) == kHalfSkylight ? 0.1F : 0.025F;
    shop.box(f.plaster, ceiling, {bar - half, -0.07F, -kHalfSkylight},
             {bar + half, -0.01F, kHalfSkylight});
    shop.box(f.plaster, ceiling, {-kHalfSkylight, -0.08F, bar - half},
             {kHalfSkylight, -0.01F, bar + half});
  }
}

void hang_row(Workshop& shop, const Finishes& f, Frame wall, int count, float spacing, float size) {
  wall.origin -= wall.x * (spacing * static_cast<float>(count - 1) / 2);
  for (int i = 0; i < count; ++i, wall.origin += wall.x * spacing)
    hang_painting(shop, f, wall, size);
}

void add_room(Workshop& shop, const Finishes& f, const Room& room, const vec3& colour) {
  const bool is_hall = room == Room(0);
  const vec3 centre = vec3(room.x, 0, room.y) * kRoomPitch;
  const Finish paper{
      shop.material(fmt::format("wall {} {}", room.x, room.y), colour, f.damask_texture), 1.5F};
  add_floor_and_ceiling(shop, f, is_hall ? f.tiles : f.parquet, centre);
  std::vector<Frame> blank_walls;
  for (const Room towards : {Room(0, -1), Room(1, 0), Room(0, 1), Room(-1, 0)}) {
    const vec3 outwards(towards.x, 0, towards.y);
    const Frame wall{centre + (outwards * kHalfRoom), {-outwards.z, 0, outwards.x}, -outwards};
    add_wall(shop, f, paper, wall, has_door(room, towards));
    if (!has_door(room, towards)) blank_walls.push_back(wall);
    if (is_hall && towards.y < 0) hang_row(shop, f, wall, 2, 5.7F, 2);
  }
  if (blank_walls.size() == 1) {
    hang_row(shop, f, blank_walls[0], 3, 2.8F, 1.9F);
  } else {
    hang_row(shop, f, blank_walls[0], is_hall ? 1 : 2, 3.6F, is_hall ? 2.6F : 2.2F);
    hang_row(shop, f, blank_walls[1], 1, 0, 2.6F);
  }
  if (is_hall) {
    add_statue(shop, f, centre);
    for (const float side : {-1.0F, 1.0F}) add_palm(shop, f, centre + vec3(3.6F * side, 0, -3.4F));
  } else if (room.x != 0 && room.y != 0) {
    add_showcase(shop, f, centre + (vec3(room.x, 0, room.y) * 1.6F));
  } else {
    add_bench(shop, f, centre + (vec3(room.x, 0, room.y) * 1.8F));
  }
}

}  // namespace

Finishes::Finishes(Workshop& shop)
    : damask_texture(shop.texture("damask", damask)),
      parquet{shop.material("parquet", vec3(1), shop.texture("parquet", museum::parquet)), 2},
      tiles{shop.material("tiles", vec3(1), shop.texture("marble tiles", marble_tiles)), 2.25F},
      marble{shop.material("marble", vec3(1), shop.texture("white marble", white_marble)), 1.5F},
      walnut{shop.material("walnut", vec3(1), shop.texture("walnut", museum::walnut))},
      plaster{shop.material("plaster", rgb(0xF6F0E4))},
      gilt{shop.material("gilt", rgb(0xDDAE52))},
      daylight{shop.material("daylight", rgb(0xF4F9FF))},
      leather{shop.material("leather", rgb(0x7A2E22))},
      glaze{shop.material("glaze", rgb(0x3B78B5))},
      glass{shop.material("glass", rgb(0xD5EEF0))},
      frond{shop.material("frond", vec3(1), shop.texture("palm frond", palm_frond))} {
  ptm::Material& pane = shop.scene.materials[glass.material];
  pane.alpha_mode = ptm::AlphaMode::blend;
  pane.base_color.a = 0.1F;
  ptm::Material& leaf = shop.scene.materials[frond.material];
  leaf.alpha_mode = ptm::AlphaMode::mask;
  pane.double_sided = leaf.double_sided = true;
}

void build_rooms(Workshop& shop, const Finishes& finishes) {
  struct Plan {
    Room room;
    uint32_t colour;
  };
  constexpr std::array<Plan, 9> kPlans = {{{{0, 0}, 0xA8323A},
                                           {{0, -1}, 0x3F7F78},
                                           {{1, -1}, 0xD9B36A},
                                           {{1, 0}, 0x43618F},
                                           {{1, 1}, 0x8DA57E},
                                           {{0, 1}, 0x77507A},
                                           {{-1, 1}, 0xC9825A},
                                           {{-1, 0}, 0x35604A},
                                           {{-1, -1}, 0x93AEC2}}};
  for (const auto& [room, colour] : kPlans) add_room(shop, finishes, room, rgb(colour));
}

}  // namespace museum
