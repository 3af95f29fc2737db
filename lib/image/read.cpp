#include "lib/image/read.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "lib/base/files.h"
#include "lib/image/decoders.h"

namespace ptm {
namespace {

using namespace std::string_view_literals;

struct ImageFormat {
  std::string_view ending;
  bool (*matches)(std::string_view start);
  DecodedImage (*decode)(ByteSpan, Extent);
};

bool is_pnm(std::string_view start) {
  return start.size() > 2 && start[0] == 'P' && start[1] >= '1' && start[1] <= '7' &&
         (std::isspace(static_cast<uint8_t>(start[2])) != 0 || start[2] == '#');
}

bool is_webp(std::string_view start) {
  return start.size() >= 12 && start.starts_with("RIFF") && start.substr(8, 4) == "WEBP";
}

bool is_tiff(std::string_view start) {
  return std::ranges::count(std::array{"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv},
                            start.substr(0, 4)) > 0;
}

/// The brand is the main one or among the first that it is compatible with.
bool is_avif(std::string_view start) {
  return start.size() >= 12 && start.substr(4, 4) == "ftyp" &&
         start.substr(8, 32).find("avif") != std::string_view::npos;
}

constexpr std::array<ImageFormat, 10> kFormats = {{
    {".png", [](std::string_view s) { return s.starts_with("\x89PNG"); }, decode_png},
    {".jpg", [](std::string_view s) { return s.starts_with("\xFF\xD8\xFF"); }, decode_jpeg},
    {".webp", is_webp, decode_webp},
    {".bmp", [](std::string_view s) { return s.starts_with("BM"); }, decode_bmp},
    {".pnm", is_pnm, decode_pnm},
    {".gif", [](std::string_view s) { return s.starts_with("GIF8"); }, decode_gif},
    {".psd", [](std::string_view s) { return s.starts_with("8BPS"); }, decode_psd},
    {".tif", is_tiff, decode_tiff},
    {".avif", is_avif, decode_avif},
    {".tga", [](std::string_view s) { return looks_like_tga(as_bytes(s)); }, decode_tga},
}};

struct Refusal {
  std::string_view magic;
  std::string_view cause;
};

constexpr std::array<Refusal, 11> kRefusals = {{
    {"#?RADIANCE", "Radiance HDR has floating-point samples; convert it to a 16-bit PNG"},
    {"#?RGBE", "Radiance HDR has floating-point samples; convert it to a 16-bit PNG"},
    {"v/1\x01", "OpenEXR has floating-point samples; convert it to a 16-bit PNG"},
    {"PF\n", "PFM has floating-point samples; convert it to a 16-bit PNG"},
    {"DDS ", "DDS is a GPU format; use the image that it was made from"},
    {"\xABKTX 2",
     "KTX2 is a GPU format; use the image that it was made from, or undo it with 'ktx extract', "
     "and in a model with 'gltf-transform ktxdecompress IN OUT'"},
    {"\xABKTX", "KTX is a GPU format; use the image that it was made from"},
    {"PTM_1.", "a Polynomial Texture Map is not read; it only shares the ending .ptm"},
    {"\x89PTM", "is already a .ptm file; ptm-decode turns it back into an image"},
    {"\x89PSP", "is already a .spiht file; ptm-decode turns it back into an image"},
    {"version https://git-lfs", "is a Git LFS pointer, not the image; run 'git lfs pull'"},
}};

const ImageFormat* format_of(ByteSpan file) {
  const auto* format = std::ranges::find_if(
      kFormats, [&](const ImageFormat& f) { return f.matches(as_text(file)); });
  return format == kFormats.end() ? nullptr : format;
}

std::string_view why_unreadable(ByteSpan file) {
  if (file.empty()) return "the file is empty";
  for (const auto& [magic, cause] : kRefusals) {
    if (as_text(file).starts_with(magic)) return cause;
  }
  return "not an image (PNG, JPEG, WebP, TGA, BMP, PNM, GIF, PSD, TIFF or AVIF)";
}

DecodedImage decode_any(ByteSpan file, const fs::path& name, Extent extent) {
  const ImageFormat* format = format_of(file);
  if (format == nullptr) throw FileError(name, why_unreadable(file));
  return about(name, [&] { return format->decode(file, extent); });
}

/// 1 is upright.
uint32_t orientation_in(ByteSpan exif) {
  constexpr uint32_t kOrientationTag = 0x112;
  constexpr size_t kEntrySize = 12;
  const bool big_endian = as_text(exif).starts_with("MM");
  const auto field = [&](size_t at, size_t size) {
    uint32_t value = 0;
    for (size_t i = 0; i < size && at + size <= exif.size(); ++i) {
      value = (value << 8) | exif[at + (big_endian ? i : size - 1 - i)];
    }
    return value;
  };
  const size_t directory = field(4, 4);
  for (size_t i = 0; i < field(directory, 2); ++i) {
    const size_t entry = directory + 2 + (i * kEntrySize);
    if (field(entry, 2) == kOrientationTag) return field(entry + 8, 2);
  }
  return 1;
}

}  // namespace

Image decode_image(ByteSpan file, const fs::path& name, Log& log) {
  DecodedImage decoded = decode_any(file, name, Extent::whole);
  if (const uint32_t orientation = orientation_in(decoded.exif); orientation > 1) {
    log.warn(fmt::format("{}: EXIF orientation {} is ignored; pixels stay as stored", name.string(),
                         orientation));
  }
  if (decoded.had_stray_bytes) log.warn(name.string() + ": has stray bytes, and may be damaged");
  for (const std::string& warning : decoded.warnings) log.warn(name.string() + ": " + warning);
  return std::move(decoded.image);
}

ImageShape peek_shape(ByteSpan file, const fs::path& name) {
  const ImageShape shape = decode_any(file, name, Extent::header).image.shape;
  about(name, [&] { check_shape(shape); });
  return shape;
}

Image read_image(const fs::path& path, Log& log) {
  return decode_image(read_file(path), path, log);
}

bool looks_like_image(ByteSpan file) { return format_of(file) != nullptr; }

bool is_lossy_image(ByteSpan file) {
  const std::string_view ending = image_ending(file);
  return ending == ".jpg" || ending == ".avif" || (ending == ".webp" && is_lossy_webp(file));
}

bool has_image_ending(const fs::path& path) {
  constexpr std::array<std::string_view, 22> kEndings = {
      ".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".webp", ".tga", ".bmp",  ".pnm", ".pbm",  ".pgm",
      ".ppm", ".pam", ".gif",  ".psd", ".hdr",  ".exr",  ".dds", ".ktx2", ".tif", ".tiff", ".avif"};
  return std::ranges::find(kEndings, ending_of(path)) != kEndings.end();
}

std::string_view image_ending(ByteSpan file) {
  const ImageFormat* format = format_of(file);
  return format == nullptr ? "" : format->ending;
}

}  // namespace ptm
