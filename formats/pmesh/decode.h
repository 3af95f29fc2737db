#pragma once

#include <memory>

#include "formats/common/bytes.h"
#include "formats/pmesh/surface.h"

namespace ptm::pmesh {

/// Decodes a stream as its bytes come, each only once.
class Decoder {
 public:
  /// `whole` is what the last step will leave.
  Decoder(const Layout& layout, Counts whole);
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder();

  /// The next bytes of the stream, however many.
  void feed(ByteSpan bytes);
  /// Takes steps whose bytes must have been fed, and returns their number.
  uint32_t refine(uint32_t steps);

  [[nodiscard]] const Surface& surface() const;
  Surface take_surface() &&;
  [[nodiscard]] std::vector<Mesh> meshes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ptm::pmesh
