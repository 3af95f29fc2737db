#include <gif_lib.h>

#include <array>
#include <memory>

#include "lib/image/decoders.h"

namespace ptm {
namespace {

class Gif {
 public:
  explicit Gif(ByteSpan file) : rest_(file), file_(DGifOpen(this, read, nullptr), close) {
    check(file_ ? GIF_OK : GIF_ERROR);
  }

  GifFileType* operator->() const { return file_.get(); }

  /// Reads up to the first frame's pixels, and returns its transparent index.
  int begin_frame() {
    GraphicsControlBlock control{.TransparentColor = NO_TRANSPARENT_COLOR};
    for (GifRecordType record{};
         check(DGifGetRecordType(file_.get(), &record)), record != IMAGE_DESC_RECORD_TYPE;) {
      expect(record == EXTENSION_RECORD_TYPE, "the GIF has no picture");
      int code = 0;
      GifByteType* block = nullptr;
      check(DGifGetExtension(file_.get(), &code, &block));
      if (code == GRAPHICS_EXT_FUNC_CODE && block != nullptr)
        check(DGifExtensionToGCB(block[0], block + 1, &control));
      while (block != nullptr) check(DGifGetExtensionNext(file_.get(), &block));
    }
    check(DGifGetImageDesc(file_.get()));
    return control.TransparentColor;
  }

  void read_row(Bytes& indices) {
    check(DGifGetLine(file_.get(), indices.data(), static_cast<int>(indices.size())));
  }

 private:
  static int read(GifFileType* file, GifByteType* out, int wanted) {
    Gif& self = *static_cast<Gif*>(file->UserData);
    self.ran_out_ = self.ran_out_ || static_cast<size_t>(wanted) > self.rest_.size();
    if (self.ran_out_) return 0;
    copy_bytes(take_image_bytes(self.rest_, static_cast<size_t>(wanted)), out);
    return wanted;
  }
  static void close(GifFileType* file) { DGifCloseFile(file, nullptr); }

  void check(int status) const {
    if (ran_out_) throw_truncated("the image ends early");
    expect(status == GIF_OK, "the GIF does not decode");
  }

  ByteSpan rest_;
  bool ran_out_ = false;
  std::unique_ptr<GifFileType, decltype(&close)> file_;
};

std::vector<size_t> row_order(size_t height, bool interlaced) {
  struct Pass {
    size_t first;
    size_t step;
  };
  std::vector<size_t> rows;
  for (const auto [first, step] :
       interlaced ? std::vector<Pass>{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : std::vector<Pass>{{0, 1}}) {
    for (size_t y = first; y < height; y += step) rows.push_back(y);
  }
  return rows;
}

}  // namespace

DecodedImage decode_gif(ByteSpan file, Extent extent) {
  Gif gif(file);
  const int transparent = gif.begin_frame();
  const GifImageDesc& frame = gif->Image;
  const ColorMapObject* palette = frame.ColorMap != nullptr ? frame.ColorMap : gif->SColorMap;
  expect(palette != nullptr, "the GIF has no palette");
  const int width = std::max(gif->SWidth, frame.Left + frame.Width);
  const int height = std::max(gif->SHeight, frame.Top + frame.Height);
  // What the frame does not cover is clear.
  const bool has_alpha =
      transparent != NO_TRANSPARENT_COLOR || frame.Width < width || frame.Height < height;
  const ImageShape shape{static_cast<uint32_t>(width), static_cast<uint32_t>(height),
                         has_alpha ? 4U : 3U, 8};
  check_shape(shape);
  check_file_size(shape, file.size());
  if (extent == Extent::header) return {{shape}};
  Image image = Image::blank(shape);
  Bytes indices(static_cast<size_t>(frame.Width));
  for (const size_t y : row_order(static_cast<size_t>(frame.Height), frame.Interlace)) {
    gif.read_row(indices);
    uint8_t* pixel =
        image.pixel(static_cast<size_t>(frame.Left), static_cast<size_t>(frame.Top) + y);
    for (const uint8_t index : indices) {
      expect(index < palette->ColorCount || index == transparent,
             "a colour is not in the GIF's palette");
      const GifColorType colour =
          index < palette->ColorCount ? palette->Colors[index] : GifColorType{};
      const std::array<uint8_t, 4> rgba = {colour.Red, colour.Green, colour.Blue,
                                           index == transparent ? uint8_t{0} : uint8_t{255}};
      pixel = std::copy_n(rgba.begin(), image.shape.channels, pixel);
    }
  }
  return {std::move(image)};
}

}  // namespace ptm
