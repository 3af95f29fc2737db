#include "lib/cells/rays.h"

#if PTM_EMBREE_VERSION >= 4
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <numeric>

#include "lib/base/error.h"
#include "lib/cells/soup.h"

namespace ptm {

RayCaster::RayCaster(const Soup& soup) : soup_(soup) {
  const std::shared_ptr<RTCDeviceTy> device(rtcNewDevice(nullptr), [](RTCDevice d) {
    if (d != nullptr) rtcReleaseDevice(d);
  });
  if (!device) throw Error("Embree does not run on this processor");
  scene_.reset(rtcNewScene(device.get()), rtcReleaseScene);
  // Robust: no ray slips between two triangles that share an edge.
  rtcSetSceneFlags(scene_.get(), RTC_SCENE_FLAG_ROBUST);

  const std::shared_ptr<RTCGeometryTy> geometry(
      rtcNewGeometry(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE), rtcReleaseGeometry);
  const size_t count = soup.faces.size();
  auto* corners = static_cast<glm::vec3*>(rtcSetNewGeometryBuffer(
      geometry.get(), RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(glm::vec3), 3 * count));
  auto* indices = static_cast<uint32_t*>(rtcSetNewGeometryBuffer(
      geometry.get(), RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, sizeof(Triangle), count));
  if (corners == nullptr || indices == nullptr) throw std::bad_alloc();
  for (const Face& face : soup.faces)
    corners = std::copy(face.corners.begin(), face.corners.end(), corners);
  std::iota(indices, indices + (3 * count), 0U);
  rtcCommitGeometry(geometry.get());
  rtcAttachGeometry(scene_.get(), geometry.get());
  rtcCommitScene(scene_.get());
  if (rtcGetDeviceError(device.get()) != RTC_ERROR_NONE) throw std::bad_alloc();
}

std::optional<Hit> RayCaster::cast(const glm::dvec3& origin, const glm::dvec3& direction,
                                   double start) const {
  const glm::vec3 from = origin;
  const glm::vec3 along = direction;
  RTCRayHit query{.ray = {.org_x = from.x,
                          .org_y = from.y,
                          .org_z = from.z,
                          .tnear = static_cast<float>(start),
                          .dir_x = along.x,
                          .dir_y = along.y,
                          .dir_z = along.z,
                          .tfar = std::numeric_limits<float>::infinity(),
                          .mask = UINT32_MAX},
                  .hit = {.geomID = RTC_INVALID_GEOMETRY_ID}};
#if PTM_EMBREE_VERSION >= 4
  rtcIntersect1(scene_.get(), &query);
#else
  RTCIntersectContext context{};
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene_.get(), &context, &query);
#endif
  if (query.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
  return Hit{query.hit.primID, query.ray.tfar};
}

std::optional<Hit> RayCaster::cast_at_fronts(const glm::dvec3& origin, const glm::dvec3& direction,
                                             double start) const {
  std::optional<Hit> hit = cast(origin, direction, start);
  while (hit && !soup_.faces[hit->face].shows_along(direction))
    hit = cast(origin, direction, hit->just_beyond());
  return hit;
}

}  // namespace ptm
