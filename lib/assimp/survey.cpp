#include "lib/assimp/survey.h"

#include "lib/base/text.h"

namespace ptm {
namespace {

using namespace std::string_view_literals;

template <class Visit>
void for_each_place(ByteSpan file, std::string_view wanted, const Visit& visit) {
  const std::string_view text = as_text(file);
  for (size_t at = text.find(wanted); at != std::string_view::npos; at = text.find(wanted, at + 1))
    visit(at);
}

struct Sign {
  std::string_view text;
  const char* of;
};

void count_signs(ByteSpan file, std::initializer_list<Sign> signs, ForeignScene& result) {
  for (const Sign& sign : signs)
    for_each_place(file, sign.text, [&](size_t) { result.leave_out(sign.of); });
}

/// Assimp drops properties whose type it does not know, so visibility becomes a plain number.
void survey_fbx(Bytes& file, ForeignScene& result) {
  const auto replace = [&](std::string_view from, std::string_view to) {
    for_each_place(file, from, [&](size_t at) { std::ranges::copy(to, &file[at]); });
  };
  replace(R"("Visibility", "Visibility")", R"("Visibility", "Number"    )");
  replace(R"("Visibility","Visibility")", R"("Visibility","Number"    )");
  replace("VisibilityS\x0A\0\0\0VisibilityS\0\0\0\0"sv,
          "VisibilityS\x06\0\0\0NumberS\x04\0\0\0    "sv);
  count_signs(file,
              {{"NurbsSurfaceOrder", "NURBS surfaces"},
               {"Geometry::\", \"NurbsCurve", "NURBS curves"},
               {"\0\x01GeometryS\x0A\0\0\0NurbsCurve"sv, "NURBS curves"},
               {"\0\x01Constraint"sv, "constraints"},
               {"\"Constraint::", "constraints"},
               {"\"LodGroup\"", "the choice among levels of detail, which all show"},
               {"\x08\0\0\0LodGroup"sv, "the choice among levels of detail, which all show"}},
              result);
}

void survey_collada(ByteSpan file, ForeignScene& result) {
  count_signs(file,
              {{"<spline", "splines"},
               {"<brep", "B-rep solids"},
               {"<convex_mesh", "convex hulls"},
               {"<ph>", "polygons with holes"},
               {"<physics_model", "physics"},
               {"<kinematics_model", "kinematics"},
               {"<profile_GLSL", "shaders"},
               {"<profile_CG", "shaders"},
               {"<visibility>0", "the visibility of nodes, which all show"},
               {"<copyright>", "copyright"}},
              result);
}

/// `object` is the name of the one that these chunks are within.
void survey_3ds(ByteSpan chunks, const std::string& object, int depth, Survey& survey) {
  constexpr uint16_t kMain = 0x4D4D;
  constexpr uint16_t kEditor = 0x3D3D;
  constexpr uint16_t kObject = 0x4000;
  constexpr uint16_t kHidden = 0x4010;
  constexpr size_t kHeaderSize = 6;
  for (ByteReader reader(chunks); depth < 4 && reader.remaining() >= kHeaderSize;) {
    const auto id = reader.get<uint16_t>();
    const size_t size = std::max<size_t>(reader.get<uint32_t>(), kHeaderSize) - kHeaderSize;
    const ByteSpan content = reader.take(std::min(size, reader.remaining()));
    const size_t name_size = as_text(content).find('\0');
    if (id == kMain || id == kEditor) survey_3ds(content, "", depth + 1, survey);
    if (id == kObject && name_size < content.size()) {
      survey_3ds(content.subspan(name_size + 1), std::string(as_text(content.first(name_size))),
                 depth + 1, survey);
    }
    if (id == kHidden) survey.hidden.insert(object);
  }
}

/// By $INSUNITS: none, inches, feet, miles, millimetres, centimetres, metres and kilometres.
double metres_in_dxf_unit(double code) {
  constexpr std::array kMetres = {1.0, 0.0254, 0.3048, 1609.344, 0.001, 0.01, 1.0, 1000.0};
  return code >= 0 && code < kMetres.size() ? kMetres[static_cast<size_t>(code)] : 1;
}

/// Its lines are in pairs, of a code and a value.
void survey_dxf(std::string_view text, Survey& survey, ForeignScene& result) {
  constexpr auto kRead = std::to_array<std::string_view>(
      {"3DFACE", "3DLINE", "BLOCK", "ENDBLK", "ENDSEC", "EOF", "INSERT", "LINE", "POLYLINE",
       "SECTION", "SEQEND", "VERTEX", "VIEWPORT"});
  constexpr double kColoursKnown = 16;
  constexpr double kByLayer = 256;
  const auto take_line = [&] {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    return trimmed(line);
  };
  std::string_view section;
  std::string_view entity;
  std::string_view variable;
  while (!text.empty()) {
    const std::string_view code = take_line();
    const std::string_view value = take_line();
    const double number = parse_number(value).value_or(0);
    if (code == "0") entity = value;
    if (code == "2" && entity == "SECTION") section = value;
    if (code == "9") variable = value;
    if (code == "70" && section == "HEADER" && variable == "$INSUNITS")
      survey.metres = metres_in_dxf_unit(number);
    if (code == "62" && entity == "LAYER" && number != 7)
      result.leave_out(number < 0 ? "the visibility of layers, which all show"
                                  : "colours of layers");
    if (section != "ENTITIES" && section != "BLOCKS") continue;
    if (code == "0" && std::ranges::count(kRead, value) == 0)
      result.leave_out("DXF entity " + in_quotes(value));
    if (code == "420" || (code == "62" && number >= kColoursKnown && number < kByLayer))
      result.leave_out("colours beyond the first sixteen");
  }
}

}  // namespace

Survey survey(Bytes& file, std::string_view ending, ForeignScene& result) {
  Survey found;
  if (ending == ".fbx") survey_fbx(file, result);
  if (ending == ".dae") survey_collada(file, result);
  if (ending == ".3ds") survey_3ds(file, "", 0, found);
  if (ending == ".dxf") survey_dxf(as_text(file), found, result);
  if (ending == ".ifc") {
    for_each_place(file, "IFCPROPERTYSET(",
                   [&](size_t) { result.leave_out("IFC property sets", 1, true); });
  }
  return found;
}

}  // namespace ptm
