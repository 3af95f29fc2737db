#pragma once
// The .spiht file: a lossy image of which any prefix decodes. See SPEC.md beside this file.

#include "formats/common/container.h"
#include "formats/spiht/coding.h"

namespace ptm::spiht {

inline constexpr char kStreamTag = 'S';
inline constexpr Format kFormat{"spiht", "\x89PSP", kVersion, "S"};
/// Stands for any higher PSNR, and for none lost at all.
inline constexpr double kMaxPsnr = 99;

struct CurvePoint {
  uint64_t end;  ///< A length of the file's prefix.
  double psnr;   ///< What that decodes to, over the samples that are used.
};

struct Header {
  Coding coding;
  std::vector<Section> pieces;
  std::vector<uint64_t>
      level_ends;                 ///< By level: a prefix that is enough for it, and ends a piece.
  std::vector<CurvePoint> curve;  ///< The last is the whole file's.
};

/// Empty while `prefix` is too short to hold the header.
std::optional<Header> read_header(ByteSpan prefix);

/// As read_header(), where no more bytes will come: throws "truncated".
Header whole_header(ByteSpan prefix);

/// The lengths of a stream at which its curve has points, shortest first.
std::vector<uint64_t> curve_lengths(uint64_t stream_size);

/// `level_lengths` and `psnrs` are of the stream, by level and as in curve_lengths(). The header is
/// padded if the file would be shorter than `least_size`, or than its shape allows.
Bytes write_file(const Coding& coding, ByteSpan stream, std::span<const size_t> level_lengths,
                 std::span<const double> psnrs, uint64_t least_size = 0);

}  // namespace ptm::spiht
