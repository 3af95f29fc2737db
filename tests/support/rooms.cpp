#include "tests/support/rooms.h"

#include <fmt/core.h>

#include <glm/vec3.hpp>

#include "lib/image/write.h"
#include "tests/support/images.h"

namespace ptm::test {
namespace {

using glm::dvec3;

/// In four pieces each way, so that there are triangles enough to make cells for.
void add_quad(std::string& obj, const dvec3& corner, const dvec3& u, const dvec3& v) {
  constexpr int kPieces = 4;
  for (int piece = 0; piece < kPieces * kPieces; ++piece) {
    for (const auto& [du, dv] : {std::pair(0, 0), {1, 0}, {1, 1}, {0, 1}}) {
      const double s = ((piece % kPieces) + du) / double{kPieces};
      const int row = piece / kPieces;
      const double t = (row + dv) / double{kPieces};
      const dvec3 p = corner + (u * s) + (v * t);
      obj += fmt::format("v {} {} {}\nvt {} {}\n", p.x, p.y, p.z, s, t);
    }
    obj += "f -4/-4 -3/-3 -2/-2 -1/-1\n";
  }
}

/// Four sides around the x axis, facing in.
void add_tube(std::string& obj, const dvec3& low, const dvec3& size) {
  const dvec3 x(size.x, 0, 0);
  const dvec3 y(0, size.y, 0);
  const dvec3 z(0, 0, size.z);
  add_quad(obj, low, z, x);
  add_quad(obj, low + y, x, z);
  add_quad(obj, low, x, y);
  add_quad(obj, low + z, y, x);
}

/// Faces +x, or -x if `flipped`. The opening is from 1 to 2 in y and from 1.5 to 2.5 in z.
void add_end_wall(std::string& obj, double x, bool flipped, bool open) {
  const auto part = [&](double y, double z, double height, double depth) {
    const dvec3 up(0, height, 0);
    const dvec3 along(0, 0, depth);
    add_quad(obj, {x, y, z}, flipped ? along : up, flipped ? up : along);
  };
  part(0, 0, 1, 4);
  part(2, 0, 1, 4);
  part(1, 0, 1, 1.5);
  part(1, 2.5, 1, 1.5);
  if (!open) part(1, 1.5, 1, 1);
}

}  // namespace

fs::path write_rooms(const TempFolder& folder, const std::vector<Partition>& partitions,
                     uint32_t texture_side) {
  std::string obj = "mtllib rooms.mtl\n";
  std::string mtl =
      "newmtl glass\nKd 0.2 0.9 0.4\nd 0.3\nnewmtl grille\nKd 0.9 0.9 0.1\nmap_d grille.png\n";
  folder.write("grille.png", encode_png(make_image({8, 8, 1, 8}, Picture::extremes)));
  for (size_t room = 0; room <= partitions.size(); ++room) {
    const double x = 5.0 * static_cast<double>(room);
    folder.write(fmt::format("room{}.png", room),
                 encode_png(make_image({texture_side, texture_side, 3, 8}, Picture::photo, room)));
    mtl += fmt::format("newmtl room{0}\nKd 1 {1} 1\nmap_Kd room{0}.png\n", room,
                       1 / (1 + static_cast<double>(room)));
    obj += fmt::format("usemtl room{}\n", room);
    const bool open_ahead = room < partitions.size() && partitions[room] != Partition::wall;
    add_tube(obj, {x, 0, 0}, {4, 3, 4});
    add_end_wall(obj, x, false, room > 0 && partitions[room - 1] != Partition::wall);
    add_end_wall(obj, x + 4, true, open_ahead);
    add_quad(obj, {x + 2, 0, 0.5}, {0.3, 0, 0.4}, {0, 3, 0});
    if (!open_ahead) continue;
    add_tube(obj, {x + 4, 1, 1.5}, {1, 1, 1});
    if (partitions[room] == Partition::window) continue;
    obj += partitions[room] == Partition::glass ? "usemtl glass\n" : "usemtl grille\n";
    add_quad(obj, {x + 4.5, 1, 1.5}, {0, 0, 1}, {0, 1, 0});
  }
  folder.write("rooms.mtl", mtl);
  return folder.write("rooms.obj", obj);
}

fs::path write_walk(const TempFolder& folder, double from_x, double to_x, int frames) {
  std::string text = R"({"fov": 80, "frames": [)";
  for (int i = 0; i < frames; ++i) {
    const double x = from_x + ((to_x - from_x) * i / std::max(1, frames - 1));
    text += fmt::format(R"({}{{"t": {}, "eye": [{}, 1.5, 2.1], "target": [{}, 1.4, 2]}})",
                        i == 0 ? "" : ",", i / 2.0, x, x + 5);
  }
  return folder.write("walk.json", text + "]}");
}

}  // namespace ptm::test
