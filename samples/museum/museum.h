#pragma once
// Eight galleries in a ring around a hall, in metres, with the statue at the origin.

#include "lib/asset/camera_path.h"
#include "samples/museum/workshop.h"

namespace museum {

inline constexpr float kHalfRoom = 4.5F;
inline constexpr float kWallThickness = 0.5F;
inline constexpr float kRoomPitch = (2 * kHalfRoom) + kWallThickness;
inline constexpr float kHeight = 5;
inline constexpr float kHalfSkylight = 2;

struct Finishes {
  explicit Finishes(Workshop& shop);

  uint32_t damask_texture;
  Finish parquet, tiles, marble, walnut, plaster, gilt, daylight, leather, glaze, glass, frond;
};

void build_rooms(Workshop& shop, const Finishes& finishes);

/// `wall` has its origin on the floor, below the painting's middle.
void hang_painting(Workshop& shop, const Finishes& finishes, const Frame& wall, float size);
void add_statue(Workshop& shop, const Finishes& finishes, const vec3& place);
void add_bench(Workshop& shop, const Finishes& finishes, const vec3& place);
void add_showcase(Workshop& shop, const Finishes& finishes, const vec3& place);
void add_palm(Workshop& shop, const Finishes& finishes, const vec3& place);

void bake_light(Workshop& shop, const Finishes& finishes);

/// Rests before the statue, then walks through every room.
ptm::CameraPath tour();

}  // namespace museum
