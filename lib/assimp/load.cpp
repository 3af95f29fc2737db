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

#include "lib/assimp/complaints.h"
#include "lib/assimp/scene.h"
#include "lib/base/files.h"
#include "lib/base/text.h"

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

/// It would take unknown files for these by their content, and misread them. We read them
/// ourselves.
void remove_readers(Assimp::Importer& importer) {
  for (const char* ending : {"obj", "gltf", "ply"}) {
    while (Assimp::BaseImporter* reader = importer.GetImporter(ending)) {
      importer.UnregisterLoader(reader);
      delete reader;
    }
  }
}

/// Assimp takes it for whole however early it ends.
void check_dxf_end(std::string_view text) {
  constexpr size_t kTail = 1024;
  const std::string_view tail = text.substr(text.size() - std::min(text.size(), kTail));
  if (text.find('\0') == std::string_view::npos && tail.find("EOF") == std::string_view::npos)
    throw_truncated("it has no 'EOF'");
}

[[noreturn]] void throw_failure(const std::string& cause, std::string_view ending,
                                const ForeignScene& result) {
  if (cause.starts_with("No suitable reader") && ending != ".blend")
    throw Error("not a model or scene (OBJ, glTF, FBX, Collada, PLY, STL...)");
  if (cause.find("bad_alloc") != std::string::npos) {
    throw Error(
        "Assimp asked for far more memory than such a file needs; if it opens elsewhere, export it "
        "as glTF");
  }
  if (cause.find("contains no 3d data") != std::string::npos ||
      cause.find("no data blocks") != std::string::npos) {
    LeftOut rest;
    for (const ForeignLoss& loss : result.left_out) rest.add(loss.what);
    throw Error(rest.empty() ? "has no triangles"
                             : "has no faces that are read, only " + rest.summary(true) +
                                   "; export it as glTF, OBJ or STL");
  }
  throw Error("cannot be read: " + (cause.empty() ? "Assimp gives no reason" : cause) +
              (ending == ".blend" ? "; only old .blend files are read, so export glTF from Blender"
                                  : "; if it opens elsewhere, export it as glTF"));
}

}  // namespace

ForeignScene load_with_assimp(Bytes file, const fs::path& path, ForeignForm form) {
  if (as_text(file).starts_with("\xFF\xFE") || as_text(file).starts_with("\xFE\xFF"))
    file = to_bytes(as_bytes(decode_text(file)));
  const std::string ending = ending_of(path);
  if (ending == ".dxf") check_dxf_end(as_text(file));
  ForeignScene result;
  const Survey found = form == ForeignForm::as_release_1 ? Survey() : survey(file, ending, result);
  std::set<std::string> others;
  Assimp::Importer importer;
  remove_readers(importer);
  importer.SetIOHandler(new WatchedFiles(path, file, others));
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  // Otherwise each pivot of an FBX node becomes a node of its own.
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, form != ForeignForm::whole);
  auto* complaints = new Complaints(result);
  Assimp::DefaultLogger::set(complaints);
  const aiScene* scene = importer.ReadFile(path.string(), aiProcess_GenUVCoords);
  const std::string bad_index = complaints->bad_index();
  Assimp::DefaultLogger::kill();
  if (scene == nullptr || scene->mRootNode == nullptr)
    throw_failure(importer.GetErrorString(), ending, result);
  if (!bad_index.empty()) throw Error("a face has an index that is out of range: " + bad_index);
  result.other_files = {others.begin(), others.end()};
  convert_scene(*scene, ending, form, found, result);
  return result;
}

}  // namespace ptm
