#pragma once
// Shares each unit between the mesh and the textures.

#include <string_view>

#include "formats/model/units.h"
#include "lib/quality/measure.h"

namespace ptm {

/// The paper's MxQ-BA, and the four heuristics that it compares with.
enum class Schedule : uint8_t { mxq, mesh_first, texture_first, interleaved, half };

struct NamedSchedule {
  std::string_view name;
  Schedule schedule;
};

inline constexpr std::array<NamedSchedule, 5> kSchedules = {
    {{"mxq", Schedule::mxq},
     {"mesh-first", Schedule::mesh_first},
     {"texture-first", Schedule::texture_first},
     {"interleaved", Schedule::interleaved},
     {"half", Schedule::half}}};

inline constexpr uint64_t kBatchSize = 100;

struct Share {
  uint64_t mesh = 0;
  uint64_t textures = 0;
};

/// Equation 4: how much of `room` to give the mesh, after `sent`. Quality never falls with more of
/// either, so only the ways to fill all the room are tried, batch by batch.
uint64_t best_mesh_share(const Measure& measure, const ErrorCurve& textures, Share sent,
                         uint64_t room);

struct Plan {
  std::vector<model::Unit> units;
  std::vector<double> qualities;  ///< After each.
};

/// Every schedule starts with the description and the first mesh, and ends with the finish.
Plan allocate(const CodedModel& model, const Measure& measure, uint64_t description_size,
              uint64_t unit_size, Schedule schedule);

}  // namespace ptm
