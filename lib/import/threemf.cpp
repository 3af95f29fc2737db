// Assimp 5.2 crashes on most real 3MF files, and Debian's lib3mf 1.8 is older than the extension by
// which slicers keep each object in a part of its own.
#include <fmt/core.h>

#include <glm/ext/matrix_transform.hpp>

#include "formats/gltf/writer.h"
#include "lib/base/files.h"
#include "lib/base/text.h"
#include "lib/import/nodes.h"
#include "lib/import/readers.h"
#include "lib/import/statements.h"
#include "lib/import/threemf_properties.h"
#include "lib/import/tidy.h"

namespace ptm::threemf {
namespace {

/// An item of the build, or a component of an object.
struct Placing {
  std::string part;
  uint32_t object = 0;
  glm::dmat4 transform{1};
};

struct Object {
  std::string name;
  glm::dvec3 origin{0};
  std::vector<Mesh> meshes;      ///< Until it is first placed. They have the palette's materials.
  std::optional<uint32_t> mesh;  ///< From then on.
  std::vector<Placing> components;
};

struct Part {
  double metres = 0.001;
  std::map<std::string, std::string> metadata;
  std::map<uint32_t, Object> objects;
  std::vector<Placing> items;
};

double metres_in(std::string_view unit) {
  static const std::map<std::string_view, double> units = {
      {"micron", 1e-6}, {"millimeter", 1e-3}, {"centimeter", 1e-2},
      {"inch", 0.0254}, {"foot", 0.3048},     {"meter", 1}};
  if (!units.contains(unit)) throw Error(in_quotes(unit) + " is not a unit of 3MF's");
  return units.at(unit);
}

class PartReader {
 public:
  PartReader(std::string path, Archive& archive, Palette& palette, LeftOut& left_out)
      : path_(std::move(path)), properties_(archive, palette, left_out), left_out_(left_out) {}

  Part read(ByteSpan file) && {
    parse_xml(file, {[&](XmlTag& tag) { return start(tag); },
                     [&](std::string_view name, std::string_view text) { end(name, text); }});
    return std::move(part_);
  }

 private:
  bool start(XmlTag& tag) {
    if (!read_geometry(tag) && !read_structure(tag) && !properties_.read(tag)) {
      const std::string what = "3MF element " + in_quotes(tag.name);
      tag.name == "metadatagroup" ? left_out_.add_minor(what) : left_out_.add(what);
      return false;
    }
    constexpr auto kUnseen = std::to_array<std::string_view>(
        {"UUID", "partnumber", "preserve", "printable", "requiredextensions", "thumbnail", "type"});
    for (const XmlTag::Attribute& attribute : tag.attributes) {
      if (attribute.is_taken) continue;
      const std::string what = "3MF attribute " + in_quotes(attribute.name);
      std::ranges::count(kUnseen, attribute.name) > 0 ? left_out_.add_minor(what)
                                                      : left_out_.add(what);
    }
    return true;
  }

  bool read_structure(XmlTag& tag) {
    if (tag.name == "model") {
      part_.metres = metres_in(tag.take("unit").value_or("millimeter"));
      // Each of an extension's elements is accounted for.
      tag.take("requiredextensions");
    } else if (tag.name == "metadata") {
      metadata_name_ = tag.take("name").value_or("");
    } else if (tag.name == "object") {
      object_ = &part_.objects[tag.index("id")];
      object_->name = tag.take("name").value_or("");
      if (tag.take("type").value_or("model") != "model")
        left_out_.add_minor("the types of objects");
      group_ = tag.index("pid", kNoGroup);
      property_ = tag.index("pindex", 0);
    } else if (tag.name == "component") {
      object().components.push_back(placing_of(tag));
    } else if (tag.name == "item") {
      part_.items.push_back(placing_of(tag));
    } else {
      return tag.name == "resources" || tag.name == "components" || tag.name == "build";
    }
    return true;
  }

  bool read_geometry(XmlTag& tag) {
    if (tag.name == "vertex") {
      positions_.push_back({tag.number("x"), tag.number("y"), tag.number("z")});
    } else if (tag.name == "triangle") {
      read_triangle(tag);
    } else {
      return tag.name == "mesh" || tag.name == "vertices" || tag.name == "triangles";
    }
    return true;
  }

  void read_triangle(XmlTag& tag) {
    if (polygons_.points().empty()) object().origin = set_positions(positions_, polygons_.points());
    const uint32_t group = tag.index("pid", group_);
    const uint32_t first = tag.index("p1", property_);
    const std::array looks = {properties_.look(group, first),
                              properties_.look(group, tag.index("p2", first)),
                              properties_.look(group, tag.index("p3", first))};
    const auto dress = [&](Vertex& vertex, size_t corner) {
      vertex.color = looks[corner].colour;
      vertex.uv[0] = looks[corner].uv;
    };
    polygons_.add(looks[0].material, Triangle{tag.index("v1"), tag.index("v2"), tag.index("v3")},
                  dress, left_out_);
  }

  void end(std::string_view name, std::string_view text) {
    if (name == "metadata" && !trimmed(text).empty())
      part_.metadata[metadata_name_] = trimmed(text);
    if (name != "mesh") return;
    object().meshes = std::exchange(polygons_, {}).meshes(left_out_);
    positions_.clear();
  }

  Object& object() {
    if (object_ == nullptr) throw Error("a mesh or component is outside any object");
    return *object_;
  }

  Placing placing_of(XmlTag& tag) const {
    Placing placing{std::string(tag.take("path").value_or(path_)), tag.index("objectid")};
    if (const std::string_view text = tag.take("transform").value_or(""); !text.empty()) {
      std::array<double, 12> m{};
      read_numbers(text, m.size(), m);
      placing.transform = {m[0], m[1], m[2], 0, m[3], m[4],  m[5],  0,
                           m[6], m[7], m[8], 0, m[9], m[10], m[11], 1};
      if (!std::ranges::all_of(m, [](double x) { return std::abs(x) <= kMaxCoordinate; }))
        throw Error("a transform is beyond 1e15");
    }
    return placing;
  }

  std::string path_;
  Properties properties_;
  LeftOut& left_out_;
  Part part_;
  std::string metadata_name_;
  Object* object_ = nullptr;
  uint32_t group_ = kNoGroup;
  uint32_t property_ = 0;
  std::vector<glm::dvec3> positions_;
  Polygons polygons_;
};

class PackageReader {
 public:
  PackageReader(ByteSpan file, SceneBuilder& builder) : archive_(file), builder_(builder) {}

  gltf::Document run() && {
    const Part& main = part(main_path());
    builder_.set_up_axis(z_up_to_y_up());
    const uint32_t top = add_node(document_.json, {}, Json::object(),
                                  glm::scale(glm::dmat4(1), glm::dvec3(main.metres)));
    for (const Placing& item : main.items) place(item, top, 0);
    for (const auto& [name, text] : main.metadata) {
      Json& asset = document_.json["asset"];
      (name == "Copyright" ? asset["copyright"] : asset["extras"][name]) = text;
    }
    account_for_the_rest();
    return std::move(document_);
  }

 private:
  std::string main_path() {
    std::string path = "/3D/3dmodel.model";
    const auto note = [&](XmlTag& tag) {
      if (tag.take("Type").value_or("").ends_with("/3dmodel"))
        path = tag.take("Target").value_or("");
      return true;
    };
    if (const std::optional<Bytes> relations = archive_.read("_rels/.rels"))
      parse_xml(*relations, {note});
    return path;
  }

  Part& part(const std::string& path) {
    if (const auto known = parts_.find(path); known != parts_.end()) return known->second;
    const std::optional<Bytes> file = archive_.read(path);
    if (!file) throw Error("the package has no " + in_quotes(path));
    try {
      return parts_[path] = PartReader(path, archive_, palette_, builder_.left_out()).read(*file);
    } catch (const Error& error) {
      throw Error(fmt::format("{}, {}", in_quotes(path), error.what()));
    }
  }

  void place(const Placing& placing, uint32_t parent, size_t depth) {
    constexpr size_t kDeepest = 64;
    constexpr uint32_t kMostPlaced = 1 << 18;
    if (depth > kDeepest) throw Error("its components contain themselves, or are over 64 deep");
    within_limit(++placed_, kMostPlaced, "items and components, with every copy counted");
    std::map<uint32_t, Object>& objects = part(placing.part).objects;
    if (!objects.contains(placing.object))
      throw Error(fmt::format("{} has no object {}", in_quotes(placing.part), placing.object));
    Object& object = objects[placing.object];
    if (!object.meshes.empty()) object.mesh = add_mesh(std::exchange(object.meshes, {}));
    Json node = Json::object();
    if (!object.name.empty()) node["name"] = object.name;
    if (object.mesh) node["mesh"] = *object.mesh;
    const uint32_t index =
        add_node(document_.json, parent, node, glm::translate(placing.transform, object.origin));
    for (Placing component : object.components) {
      component.transform = glm::translate(glm::dmat4(1), -object.origin) * component.transform;
      place(component, index, depth + 1);
    }
  }

  uint32_t add_mesh(std::vector<Mesh> meshes) {
    Json primitives;
    for (Mesh& mesh : meshes) {
      const ClassicMaterial& material = palette_.materials[mesh.material];
      mesh.attributes = {.uv_sets = material.surface.map(Slot::colour) ? uint8_t{1} : uint8_t{0},
                         .colors = mesh.material == kForColours};
      const auto [known, is_new] = materials_.try_emplace(mesh.material);
      if (is_new) known->second = add_classic(material, palette_.images, {}, builder_);
      mesh.material = known->second;
      mend(mesh);
      primitives.push_back(gltf::add_primitive(document_, mesh));
    }
    return gltf::append(document_.json, "meshes", {{"primitives", std::move(primitives)}});
  }

  void account_for_the_rest() {
    LeftOut& left_out = builder_.left_out();
    for (const auto& [path, each] : parts_) {
      for (const auto& [id, object] : each.objects)
        left_out.add("objects that are not in the build", object.meshes.empty() ? 0 : 1);
    }
    for (const std::string& name : archive_.unread()) {
      const std::string ending = ending_of(name);
      if (name.ends_with(".rels") || name == "[Content_Types].xml") continue;
      if (ending == ".config") {
        left_out.add("a slicer's settings, with any colours and modifiers");
      } else {
        left_out.add_minor(ending == ".png" ? "thumbnails" : "other files in the package");
      }
    }
  }

  Archive archive_;
  SceneBuilder& builder_;
  Palette palette_;
  std::map<std::string, Part> parts_;
  std::map<uint32_t, uint32_t> materials_;
  size_t placed_ = 0;
  gltf::Document document_ = gltf::empty_document();
};

}  // namespace
}  // namespace ptm::threemf

namespace ptm {

gltf::Document read_3mf(ByteSpan file, SceneBuilder& builder) {
  if (!is_zip(file)) throw Error("not a 3MF package, which is a ZIP file");
  return threemf::PackageReader(file, builder).run();
}

}  // namespace ptm
