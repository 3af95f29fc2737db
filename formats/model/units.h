#pragma once
// .pmesh and .ptmodel files: streams, dealt out over units of one size. See SPEC.md beside this
// file.

#include <utility>

#include "formats/common/container.h"
#include "formats/model/description.h"

namespace ptm::model {

inline constexpr char kUnitsTag = 'U';
inline constexpr Format kMeshFormat{"pmesh", "\x89PMH", 1, "U"};
inline constexpr Format kModelFormat{"ptmodel", "\x89PMD", 2, "U"};
inline constexpr uint64_t kMinUnitSize = 128;
inline constexpr uint64_t kMaxUnitSize = uint64_t{1} << 30;

inline constexpr uint32_t kDescriptionStream = 0;
inline constexpr uint32_t kMeshStream = 1;
inline constexpr uint32_t kFirstTextureStream = 2;
/// Version 2 has it.
constexpr uint32_t data_stream(size_t texture_count) {
  return kFirstTextureStream + static_cast<uint32_t>(texture_count);
}

/// Whether the bytes start as either format does.
bool is_model(ByteSpan prefix);

struct Header {
  Format format;
  uint8_t version;
  uint64_t unit_size;
  ByteRange units;
  uint64_t file_size;
};

/// Empty while `prefix` is too short to hold it.
std::optional<Header> read_header(ByteSpan prefix);

/// The next bytes of a stream.
struct Slice {
  uint32_t stream;
  uint64_t size;
};

struct Unit {
  uint32_t steps = 0;  ///< Of the mesh, which it completes.
  std::vector<Slice> slices;

  [[nodiscard]] uint64_t mesh_bytes() const;
  [[nodiscard]] uint64_t texture_bytes(size_t texture_count) const;
  [[nodiscard]] uint64_t data_bytes(size_t texture_count) const;
};

/// Fills a unit without overfilling it.
class UnitFiller {
 public:
  /// It will have at most `most_steps`.
  UnitFiller(uint64_t unit_size, size_t number, uint32_t most_steps);

  /// How many bytes of the stream still fit.
  [[nodiscard]] uint64_t room_for(uint32_t stream) const;
  /// Adds as many as fit, and returns how many those are.
  uint64_t add(uint32_t stream, uint64_t size);

  Unit unit;

 private:
  [[nodiscard]] uint64_t header_size(uint32_t stream) const;

  uint64_t room_;
  uint64_t length_size_;
};

Bytes write_units(const Format& format, uint64_t unit_size, std::span<const Unit> units,
                  std::span<const ByteSpan> streams);

/// Checks units as they come, and sorts their bytes back into streams.
class UnitReader {
 public:
  /// The next bytes of the file, however many.
  void feed(ByteSpan bytes);

  /// These two are empty until enough has come.
  [[nodiscard]] const std::optional<Header>& header() const { return header_; }
  [[nodiscard]] const std::optional<Description>& description() const { return description_; }

  [[nodiscard]] const std::vector<Unit>& units() const { return units_; }
  /// Where a unit ends in the file.
  [[nodiscard]] uint64_t end_of(uint64_t unit) const {
    return std::min((unit + 1) * header_->unit_size, header_->units.end);
  }
  [[nodiscard]] bool is_complete() const {
    return !units_.empty() && end_of(units_.size() - 1) == header_->units.end;
  }

  /// What has come of a stream since the last call.
  Bytes take(uint32_t stream) { return std::exchange(streams_.at(stream).fresh, {}); }
  /// Likewise for the mesh's steps.
  uint32_t take_steps() { return std::exchange(steps_, 0); }

 private:
  struct Stream {
    uint64_t missing = UINT64_MAX;
    Bytes fresh;
  };

  void read_unit(ByteSpan bytes);
  void add_slice(uint32_t stream, ByteSpan bytes);

  Bytes pending_;
  std::optional<Header> header_;
  std::optional<Description> description_;
  std::vector<Unit> units_;
  std::vector<Stream> streams_{1};
  uint32_t steps_ = 0;
};

}  // namespace ptm::model
