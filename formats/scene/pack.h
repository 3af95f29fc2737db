#pragma once
// Packs hold records, which can be fetched and checked one by one.

#include "formats/common/container.h"

namespace ptm::scene {

inline constexpr Format kPackFormat{"scene pack", "\x89PPK", 1, "R"};
inline constexpr std::string_view kPackEnding = ".pack";

struct NamedFile {
  std::string name;
  Bytes bytes;
};

/// Part of a file.
struct Extent {
  std::string file;
  ByteRange range;
};

/// Records of one kind, with addresses that run on from pack to pack.
struct Shelf {
  struct Pack {
    std::string file;
    uint64_t offset = 0;  ///< In the file, of its first record.
    uint64_t end = 0;     ///< The address after its last.

    bool operator==(const Pack&) const = default;
  };

  /// The one that holds the address.
  [[nodiscard]] size_t pack_at(uint64_t address) const;
  /// Throws unless one pack holds all these addresses.
  [[nodiscard]] Extent locate(ByteRange addresses) const;
  [[nodiscard]] uint64_t size() const { return packs.empty() ? 0 : packs.back().end; }
  bool operator==(const Shelf&) const = default;

  std::vector<Pack> packs;
};

void write_shelf(ByteWriter& out, const Shelf& shelf);
Shelf read_shelf(ByteReader& reader);

class ShelfWriter {
 public:
  /// The records go into one pack. Returns their addresses.
  ByteRange add(ByteSpan records);
  /// The address of the next record.
  [[nodiscard]] uint64_t size() const { return size_; }
  /// Adds its packs to `files`.
  Shelf finish(std::vector<NamedFile>& files) &&;

 private:
  std::vector<Bytes> packs_;
  uint64_t size_ = 0;
};

/// Appends a checksum. Its seed catches a record that is whole, but the wrong one.
Bytes sealed(ByteSpan content, uint64_t seed);
/// The content; throws if the checksum fails.
ByteSpan unsealed(ByteSpan record, uint64_t seed);

}  // namespace ptm::scene
