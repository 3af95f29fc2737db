#include "lib/inspect/encoded.h"

#include "formats/cells/cells.h"
#include "formats/model/units.h"
#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "formats/texture/texture.h"
#include "lib/base/files.h"
#include "lib/batch/costs.h"
#include "lib/batch/rules.h"
#include "lib/image/read.h"

namespace ptm {

bool is_scene_folder(const fs::path& path) {
  constexpr uint64_t kEnoughToTell = 32;
  const fs::path root = path / scene::kRootName;
  std::error_code unreachable;
  if (fs::is_regular_file(root, unreachable) &&
      scene::looks_like_root(read_range(root, {0, kEnoughToTell})))
    return true;
  // Where the root is damaged or missing, the map still shows whose folder it is.
  return std::any_of(fs::directory_iterator(path, unreachable), {}, [](const fs::path& file) {
    return scene::is_content_name(file.filename().native()) &&
           file.extension() == scene::kMapEnding;
  });
}

bool is_encoded_entry(const fs::path& path) {
  const std::string ending = ending_of(path);
  if (fs::is_directory(path)) return ending == kSceneEnding || is_scene_folder(path);
  return ending == kPtmEnding || ending == kSpihtEnding || ending == kMeshEnding ||
         ending == kModelEnding || ending == kCellsEnding;
}

std::string source_name(const fs::path& encoded) {
  fs::path path = fs::absolute(encoded).lexically_normal();
  if (!path.has_filename() || path.filename() == scene::kRootName) path = path.parent_path();
  return fs::is_directory(path) && ending_of(path) != kSceneEnding ? path.filename() : path.stem();
}

Encoded open_encoded(const fs::path& path) {
  if (!is_standard_stream(path) && fs::is_directory(path)) return {EncodedKind::scene};
  Bytes file = read_file(path);
  if (file.empty()) throw FileError(path, "the file is empty");
  if (scene::looks_like_root(file) || ending_of(path) == ".json") return {EncodedKind::scene};
  if (kCellsFormat.matches(file)) return {EncodedKind::cells, std::move(file)};
  if (model::is_model(file)) return {EncodedKind::model, std::move(file)};
  if (scene::kMapFormat.matches(file) || scene::kPackFormat.matches(file)) {
    throw FileError(path, "is one part of a scene; name the folder that it is in");
  }
  if (is_texture(file) || ending_of(path) == kPtmEnding)
    return {EncodedKind::texture, std::move(file)};
  throw FileError(path, looks_like_image(file)
                            ? "is an ordinary image, not something that ptm wrote"
                            : "not something that ptm wrote (.ptm, .spiht, .pmesh, .ptmodel, "
                              ".cells or a scene folder)");
}

Encoded open_encoded(const fs::path& path, const Allowance& memory) {
  // Of a model, this goes by the usual worst. A scene runs alone, and keeps every thread busy.
  constexpr uint64_t kMemoryForAByte = 400;
  memory.claim(total_size({&path, 1}));
  Encoded encoded = open_encoded(path);
  if (encoded.kind == EncodedKind::texture) {
    const TextureLayout layout = texture_layout(encoded.file);
    memory.claim(memory_for(layout.shape, layout.lossless ? kLosslessCosts : kSpihtCosts));
  } else {
    memory.claim(encoded.kind == EncodedKind::scene ? UINT64_MAX
                                                    : kMemoryForAByte * encoded.file.size());
  }
  return encoded;
}

}  // namespace ptm
