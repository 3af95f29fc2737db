#include "lib/assimp/load.h"

#include <assimp/BaseImporter.h>
#include <assimp/DefaultIOSystem.h>
#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>

#include <assimp/DefaultLogger.hpp>
#include <assimp/Importer.hpp>
#include <set>

#include "lib/assimp/scene.h"
#include "lib/base/files.h"
#include "lib/base/text.h"
#include "lib/import/ply_check.h"

namespace ptm {
namespace {

/// Gives the model from memory, and notes which other files Assimp asks for.
class WatchedFiles : public Assimp::DefaultIOSystem {
 public:
  WatchedFiles(fs::path model, ByteSpan content, std::set<std::string>& others)
      : model_(std::move(model)), content_(content), others_(others) {}

  bool Exists(const char* path) const override {
    if (is_model(path)) return true;
    others_.insert(path);
    return is_file(path);
  }

  Assimp::IOStream* Open(const char* path, const char* /*mode*/) override {
    if (is_model(path)) return new Assimp::MemoryIOStream(content_.data(), content_.size());
    return Exists(path) ? DefaultIOSystem::Open(path, "rb") : nullptr;
  }

 private:
  [[nodiscard]] bool is_model(const fs::path& path) const {
    return path.lexically_normal() == model_.lexically_normal();
  }

  fs::path model_;
  ByteSpan content_;
  std::set<std::string>& others_;
};

/// Given an index that is out of range, several readers take another vertex, and only log that.
class IndexComplaints : public Assimp::LogStream {
 public:
  explicit IndexComplaints(std::string& first) : first_(first) {}

  void write(const char* message) override {
    const std::string text = folded(message);
    const auto has = [&](const char* words) { return text.find(words) != std::string::npos; };
    const bool is_of_faces = has("vertex index") || has("face index");
    const bool is_beyond = has("out of range") || has("out of bounds") || has("overflow");
    if (first_.empty() && ((is_of_faces && is_beyond) || has("invalid vertex reference")))
      first_ = trimmed(std::strchr(message, ':') + 1);
  }

 private:
  std::string& first_;
};

/// It would take unknown files for these by their content, and misread them. We read them
/// ourselves.
void remove_readers(Assimp::Importer& importer) {
  for (const char* ending : {"obj", "gltf"}) {
    while (Assimp::BaseImporter* reader = importer.GetImporter(ending)) {
      importer.UnregisterLoader(reader);
      delete reader;
    }
  }
}

/// Assimp takes these two for whole however early they end.
void check_closing_word(std::string_view text, const fs::path& path) {
  constexpr size_t kTail = 1024;
  const std::string_view tail = text.substr(text.size() - std::min(text.size(), kTail));
  const bool is_text = text.find('\0') == std::string_view::npos;
  if (is_text && ending_of(path) == ".stl" && folded(tail).find("endsolid") == std::string::npos)
    throw_truncated("it has no 'endsolid'");
  if (is_text && ending_of(path) == ".dxf" && tail.find("EOF") == std::string_view::npos)
    throw_truncated("it has no 'EOF'");
}

[[noreturn]] void throw_failure(const std::string& cause) {
  if (cause.starts_with("No suitable reader"))
    throw Error("not a model or scene (OBJ, glTF, FBX, Collada, PLY, STL...)");
  if (cause.find("bad_alloc") != std::string::npos)
    throw Error("Assimp asked for far more memory than such a file needs, so it may be damaged");
  throw Error("cannot be read: " + (cause.empty() ? "Assimp gives no reason" : cause));
}

}  // namespace

ForeignScene load_with_assimp(Bytes file, const fs::path& path, ForeignForm form) {
  if (as_text(file).starts_with("\xFF\xFE") || as_text(file).starts_with("\xFE\xFF"))
    file = to_bytes(as_bytes(decode_text(file)));
  check_closing_word(as_text(file), path);
  fs::path name = path;
  if (as_text(file).starts_with("ply")) {
    file = checked_ply(file);
    name.replace_extension(".ply");
  }
  std::set<std::string> others;
  std::string complaint;
  Assimp::DefaultLogger::create(nullptr, Assimp::Logger::NORMAL, 0)
      ->attachStream(new IndexComplaints(complaint), Assimp::Logger::Warn | Assimp::Logger::Err);
  Assimp::Importer importer;
  remove_readers(importer);
  importer.SetIOHandler(new WatchedFiles(name, file, others));
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  // Otherwise each pivot of an FBX node becomes a node of its own.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, form != ForeignForm::whole);
  const aiScene* scene = importer.ReadFile(name.string(), aiProcess_GenUVCoords);
  Assimp::DefaultLogger::kill();
  if (scene == nullptr || scene->mRootNode == nullptr) throw_failure(importer.GetErrorString());
  if (!complaint.empty()) throw Error("a face has an index that is out of range: " + complaint);
  ForeignScene result{.other_files = {others.begin(), others.end()}};
  convert_scene(*scene, ending_of(path), form, result);
  return result;
}

}  // namespace ptm
