#include "lib/import/refusals.h"

#include <fmt/core.h>

#include "lib/base/endings.h"
#include "lib/base/text.h"
#include "lib/image/read.h"
#include "lib/import/archive.h"

namespace ptm {
namespace {

struct UnreadFormat {
  std::string_view endings;  ///< Each with a blank after it.
  std::string_view cause;
};

constexpr std::array<UnreadFormat, 7> kUnreadFormats = {{
    {".usdz .usd .usda .usdc ", "USD and USDZ are not read; convert it to glTF, as Blender can"},
    {".step .stp .iges .igs .brep .sldprt .sldasm .f3d .fcstd .jt ",
     "CAD solids, such as STEP and IGES, are not read; export glTF or 3MF, as FreeCAD can"},
    {".skp .max .c4d .ma .mb .3dm .dwg .rvt .ztl ",
     "is a modelling program's own file; export glTF, FBX or OBJ from that program"},
    {".abc ", "Alembic is not read; convert it to glTF, as Blender can"},
    {".e57 .las .laz .splat .spz ",
     "point clouds and splats are not read; make a mesh of it first, as CloudCompare can"},
    {".drc ", "a bare Draco file is not read; convert it with 'draco_decoder -i IN -o OUT.ply'"},
    {".b3dm .nxs .nxz ", "3D Tiles and Nexus are not read; use the model that it was made from"},
}};

const UnreadFormat* unread_format(std::string_view ending) {
  const auto* found = std::ranges::find_if(kUnreadFormats, [&](const UnreadFormat& format) {
    return ending.size() > 1 && format.endings.find(std::string(ending) + ' ') != std::string::npos;
  });
  return found == kUnreadFormats.end() ? nullptr : found;
}

std::optional<std::string> model_within(const Archive& archive) {
  for (const std::string& name : archive.unread()) {
    if (!name.starts_with("__MACOSX") &&
        (has_model_ending(name) || unread_format(ending_of(name)) != nullptr))
      return name;
  }
  return std::nullopt;
}

void refuse_later_ifc(std::string_view text) {
  constexpr size_t kHeaderSize = 1 << 14;
  const size_t at = text.substr(0, kHeaderSize).find("FILE_SCHEMA");
  if (at != std::string_view::npos && text.substr(at, 40).find("IFC4") != std::string_view::npos)
    throw Error("IFC4 is not read, only IFC2X3; convert it with 'IfcConvert IN.ifc OUT.glb'");
}

}  // namespace

void refuse_unread(ByteSpan file, std::string_view ending) {
  constexpr size_t kEnoughToTell = 32;
  const std::string_view text = as_text(file);
  if (file.empty()) throw Error("the file is empty");
  if (text.starts_with("version https://git-lfs"))
    throw Error("is a Git LFS pointer, not the model; run 'git lfs pull'");
  const std::string start = folded(trimmed(text).substr(0, kEnoughToTell));
  if (start.starts_with("<!doctype html") || start.starts_with("<html"))
    throw Error("is a web page, not the model; download the raw file");
  if (text.starts_with("#VRML")) throw Error("VRML is not read; convert it to glTF or OBJ");
  if (ending == ".pk3") throw Error("Quake 3 .pk3 is not read; convert the level to glTF or OBJ");
  if (const UnreadFormat* format = unread_format(ending)) throw Error(std::string(format->cause));
  if (text.starts_with("ISO-10303-21")) refuse_later_ifc(text);
  if (ending == ".zip" && is_zip(file)) {
    const std::optional<std::string> name = model_within(Archive(file));
    throw Error(name ? fmt::format("is a ZIP archive; unpack it, and give {}", in_quotes(*name))
                     : "is a ZIP archive with no model in it");
  }
  if (has_image_ending(fs::path("file").replace_extension(ending)) && looks_like_image(file))
    throw Error("is an image, not a model or scene; ptm-encode takes images");
}

bool is_unread_model(const fs::path& path) try {
  const std::string ending = ending_of(path);
  if (ending == ".zip") return is_file(path) && model_within(Archive(path));
  return unread_format(ending) != nullptr && is_file(path);
} catch (const FormatError&) {
  return false;
}

}  // namespace ptm
