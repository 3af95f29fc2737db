#include <avif/avif.h>
#include <tiffio.h>
#include <webp/encode.h>

#include "formats/common/convert.h"
#include "formats/ptm/decode.h"
#include "formats/ptm/encode.h"
#include "lib/base/files.h"
#include "lib/base/json.h"
#include "lib/image/compare.h"
#include "lib/image/read.h"
#include "lib/image/write.h"
#include "tests/support/files.h"
#include "tests/support/images.h"

namespace ptm::test {
namespace {

using namespace std::string_view_literals;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Image decode(ByteSpan file) {
  Log log;
  return decode_image(file, "sample", log);
}

Bytes bytes_of(std::string_view text) { return to_bytes(as_bytes(text)); }

Bytes webp_of(const Image& rgb) {
  uint8_t* buffer = nullptr;
  const size_t size = WebPEncodeLosslessRGB(rgb.data.data(), static_cast<int>(rgb.shape.width),
                                            static_cast<int>(rgb.shape.height),
                                            static_cast<int>(rgb.shape.row_size()), &buffer);
  const std::unique_ptr<uint8_t, decltype(&WebPFree)> owner(buffer, WebPFree);
  return {buffer, buffer + size};
}

/// 2×2 grey, stored as 1, 1, 2, 3 in a run and a literal.
Bytes tga_with(char descriptor) {
  return bytes_of(std::string("\0\0\x0B\0\0\0\0\0\0\0\0\0\x02\0\x02\0\x08"sv) + descriptor +
                  "\x81\x01\x01\x02\x03");
}

/// 3×2 of red and blue: a run on the bottom row, and literals on the top.
const Bytes kRunLengthBmp = bytes_of(
    "BM\0\0\0\0\0\0\0\0\x3E\0\0\0\x28\0\0\0\x03\0\0\0\x02\0\0\0\x01\0\x08\0\x01\0\0\0\0\0\0\0\0\0\0"
    "\0\0\0\0\0\x02\0\0\0\0\0\0\0"
    "\0\0\xFF\0\xFF\0\0\0\x03\x01\0\0\0\x03\0\x01\0\0\0\x01"sv);

/// 2×1: red, then blue.
const Bytes kGif = bytes_of(
    "GIF89a\x02\0\x01\0\x80\0\0\xFF\0\0\0\0\xFF,\0\0\0\0\x02\0\x01\0\0\x02\x02\x44\x0A\0;"sv);
const Bytes kPsd = bytes_of(
    "8BPS\0\x01\0\0\0\0\0\0\0\x03\0\0\0\x01\0\0\0\x02\0\x08\0\x03\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xFF\0\0\0\0\xFF"sv);

TEST(Images, EverySampleSurvivesPngAndPam) {
  for (const uint32_t bits : {8U, 16U}) {
    for (const uint32_t channels : {1U, 2U, 3U, 4U}) {
      // Half of these have colour under zero alpha.
      for (const Picture picture : {Picture::noise, Picture::extremes}) {
        const Image image = make_image({5, 3, channels, bits}, picture);
        EXPECT_TRUE(decode(encode_png(image)) == image);
        EXPECT_TRUE(decode(pam_of(image)) == image);
      }
    }
  }
}

TEST(Images, PnmIsReadInEveryForm) {
  EXPECT_EQ(decode(as_bytes("P5 1 1 65535\n\x12\x34")).sample(0), 0x1234);
  EXPECT_THAT(decode(as_bytes("P2\r\n# note\r\n3 1\r\n15\r\n0 1 15\r\n")).data,
              ElementsAre(0, 17, 255));
  EXPECT_THAT(decode(as_bytes("P1 3 1 101")).data, ElementsAre(0, 255, 0));
  EXPECT_THAT(decode(as_bytes("P4 3 1\n\xA0")).data, ElementsAre(0, 255, 0));
  EXPECT_THAT(decode(as_bytes("P6 1 1 255\n\n\r ")).data, ElementsAre('\n', '\r', ' '));
}

TEST(Images, TgaIsReadFromAnyOrigin) {
  EXPECT_THAT(decode(tga_with(0x20)).data, ElementsAre(1, 1, 2, 3));
  EXPECT_THAT(decode(tga_with(0x30)).data, ElementsAre(1, 1, 3, 2));
  EXPECT_THAT(decode(tga_with(0x00)).data, ElementsAre(2, 3, 1, 1));
  EXPECT_THAT(decode(tga_with(0x10)).data, ElementsAre(3, 2, 1, 1));
}

TEST(Images, BmpGifPsdAndWebpAreRead) {
  EXPECT_THAT(decode(kRunLengthBmp).data,
              ElementsAre(255, 0, 0, 0, 0, 255, 255, 0, 0, 0, 0, 255, 0, 0, 255, 0, 0, 255));
  EXPECT_THAT(decode(kGif).data, ElementsAre(255, 0, 0, 0, 0, 255));
  EXPECT_THAT(decode(kPsd).data, ElementsAre(255, 0, 0, 0, 0, 255));
  const Image image = make_image({9, 7, 3, 8});
  EXPECT_TRUE(decode(webp_of(image)) == image);
}

TEST(Images, NoSampleIsLostFromTgaPsdOrGif) {
  // 16 bits with alpha: opaque red, then clear blue.
  EXPECT_THAT(decode(as_bytes("\0\0\x02\0\0\0\0\0\0\0\0\0\x02\0\x01\0\x10\x21\0\xFC\x1F\0"sv)).data,
              ElementsAre(255, 0, 0, 255, 0, 0, 255, 0));
  // A palette that starts at index 7.
  EXPECT_THAT(
      decode(
          as_bytes(
              "\0\x01\x01\x07\0\x02\0\x18\0\0\0\0\x01\0\x01\0\x08\0\x01\x02\x03\x04\x05\x06\x08"sv))
          .data,
      ElementsAre(6, 5, 4));
  // Grey and alpha at 16 bits, as a literal and a run.
  const Image deep = decode(as_bytes(
      "8BPS\0\x01\0\0\0\0\0\0\0\x02\0\0\0\x01\0\0\0\x01\0\x10\0\x01\0\0\0\0\0\0\0\0\0\0\0\0"
      "\0\x01\0\x03\0\x02\x01\x12\x34\xFF\x80"sv));
  EXPECT_THAT((std::array{deep.sample(0), deep.sample(1)}), ElementsAre(0x1234, 0x8080));
  Bytes clear_blue = kGif;
  clear_blue.insert(clear_blue.begin() + 19, {'!', 0xF9, 4, 1, 0, 0, 1, 0});
  EXPECT_THAT(decode(clear_blue).data, ElementsAre(255, 0, 0, 255, 0, 0, 255, 0));
}

TEST(Images, JpegIsReadProgressiveOrInCmyk) {
  const Image image = make_image({48, 40, 3, 8});
  EXPECT_GT(psnr(decode(jpeg_of(image)), image), 40);
  EXPECT_TRUE(decode(jpeg_of(image, JpegKind::progressive)) == decode(jpeg_of(image)));
  // Stored inverted, as Adobe does: full magenta and half black.
  EXPECT_TRUE(decode(jpeg_of(plain_image({255, 0, 255, 128}))) == plain_image({128, 0, 128}));
}

TEST(Images, AnOrientationTagIsIgnoredWithAWarning) {
  const Image image = make_image({16, 8, 3, 8});
  RecordingLog log;
  EXPECT_TRUE(decode_image(jpeg_of(image, JpegKind::turned), "photo.PNG", log) ==
              decode(jpeg_of(image)));
  EXPECT_THAT(log.warnings, HasSubstr("photo.PNG: EXIF orientation 6 is ignored"));
}

TEST(Images, NoCutFileIsTakenForAWholeOne) {
  const Image image = make_image({20, 20, 3, 8}, Picture::noise);
  Bytes plain_tga = bytes_of("\0\0\x02\0\0\0\0\0\0\0\0\0\x14\0\x14\0\x18\x20"sv);
  plain_tga.insert(plain_tga.end(), image.data.begin(), image.data.end());
  for (const Bytes& file :
       {encode_png(image), pam_of(image), jpeg_of(image), jpeg_of(image, JpegKind::progressive),
        webp_of(image), plain_tga, tga_with(0), kRunLengthBmp, kPsd, kGif}) {
    const Image whole = decode(file);
    for (size_t size = 24; size < file.size(); ++size) {
      Image cut;
      const std::string failure = failure_of([&] { cut = decode(ByteSpan(file).first(size)); });
      // A file may lose padding at its end and nothing else.
      if (cut != whole) {
        ASSERT_THAT(failure, HasSubstr("sample: truncated"))
            << image_ending(file) << " at " << size;
      }
    }
  }
}

TEST(Images, WhatCannotBeReadIsRefusedWithItsCause) {
  Bytes damaged = encode_png(plain_image({1, 2, 3}));
  damaged[damaged.size() - 13] ^= 1;
  const std::vector<std::pair<std::string_view, std::string>> cases = {
      {as_text(damaged), "CRC error"},
      {"", "empty"},
      {"version https://git-lfs.github.com/spec/v1\n", "Git LFS"},
      {"#?RADIANCE\n", "HDR"},
      {"v/1\x01", "EXR"},
      {"DDS ", "DDS"},
      {"\xABKTX 20\xBB", "KTX2"},
      {"P7\nTUPLTYPE CMYK\n", "CMYK"},
      {"PTM_1.2\n", "Polynomial Texture Map"},
      {"plain words, long enough for any header", "not an image"},
      {"P5 60000 60000 255\n", "limit"},
      {"P5 20000 20000 255\n", "truncated"}};
  for (const auto& [file, cause] : cases) {
    EXPECT_THAT(failure_of([&] { decode(as_bytes(file)); }),
                ::testing::AllOf(HasSubstr("sample: "), HasSubstr(cause)));
  }
}

TEST(Images, TheFirstDifferenceIsNamed) {
  const Image source = make_image({6, 4, 3, 16});
  Image other = source;
  other.set_sample(other.index(4, 2, 1), 9);
  EXPECT_EQ(first_difference(source, source), std::nullopt);
  EXPECT_THAT(first_difference(source, other).value_or(""),
              HasSubstr("pixel (4, 2) channel 1 is 9"));
}

Image through_ptm(const fs::path& path) {
  return lossless::decode(lossless::encode(decode(read_file(path))));
}

std::vector<fs::path> suite(const char* name, std::string_view ending) {
  std::vector<fs::path> files(fs::directory_iterator(test_data() / "images" / name), {});
  std::erase_if(files, [&](const fs::path& file) { return file.extension() != ending; });
  return files;
}

TEST(ImageSuites, PngSuiteRoundTripsToItsExpectedValues) {
  SKIP_WITHOUT_TEST_DATA();
  const std::vector<fs::path> files = suite("pngsuite", ".png");
  EXPECT_EQ(files.size(), 161);
  for (const fs::path& file : files) {
    const Image image = through_ptm(file);
    const Image rgba = converted(image, 4, image.shape.bits);
    std::vector<uint32_t> samples;
    samples.reserve(rgba.shape.sample_count());
    for (size_t i = 0; i < rgba.shape.sample_count(); ++i) samples.push_back(rgba.sample(i));
    const Json expected = parse_json(
        read_file(file.parent_path() / "expected-rgba" / (file.stem().string() + ".json")));
    EXPECT_TRUE(expected == samples) << file;
  }
}

TEST(ImageSuites, BmpSuiteMatchesItsReferences) {
  SKIP_WITHOUT_TEST_DATA();
  const std::vector<fs::path> files = suite("bmpsuite", ".bmp");
  EXPECT_EQ(files.size(), 27);
  for (const fs::path& file : files) {
    // Each reference serves all files whose names start with its own.
    std::string name = file.stem().string() + "-e";
    if (name.starts_with("rgb32")) name = "rgb24";
    while (!fs::exists(file.parent_path() / "reference" / (name + ".png"))) name.pop_back();
    const Image reference = decode(read_file(file.parent_path() / "reference" / (name + ".png")));
    // The 8-bit colour references round one green of the palette the other way.
    const int allowed = name.starts_with("pal8") && name != "pal8gs" ? 1 : 0;
    EXPECT_TRUE(std::ranges::equal(converted(reference, 3, 8).data, through_ptm(file).data,
                                   [&](int a, int b) { return std::abs(a - b) <= allowed; }))
        << file;
  }
}

TEST(ImageSuites, TgaFilesShowTheirKnownPictures) {
  SKIP_WITHOUT_TEST_DATA();
  const auto read = [](const std::string& name) {
    return through_ptm(test_data() / "images/tga" / (name + ".tga"));
  };
  // These four hold the same bytes, and differ only in their origin.
  const Image stored = read("top_left");
  for (const std::string origin : {"top_right", "bottom_left", "bottom_right"}) {
    const Image image = read(origin);
    for (size_t i = 0; i < stored.shape.pixel_count(); ++i) {
      const size_t x = i % stored.shape.width;
      const size_t y = i / stored.shape.width;
      ASSERT_EQ(*stored.pixel(x, y),
                *image.pixel(origin.ends_with("right") ? stored.shape.width - 1 - x : x,
                             origin.starts_with("bottom") ? stored.shape.height - 1 - y : y))
          << origin;
    }
  }
  // The conformance files have bars of eight pixels: red, green, blue, black, red, green, blue,
  // white.
  const std::array<std::array<uint8_t, 3>, 8> bars = {{{255, 0, 0},
                                                       {0, 255, 0},
                                                       {0, 0, 255},
                                                       {0, 0, 0},
                                                       {255, 0, 0},
                                                       {0, 255, 0},
                                                       {0, 0, 255},
                                                       {255, 255, 255}}};
  Image expected = Image::blank({128, 128, 3, 8});
  for (size_t i = 0; i < expected.data.size(); ++i)
    expected.data[i] = bars.at(i / 3 / 8 % 8).at(i % 3);
  for (const char* name : {"ccm8", "ctc24", "ucm8", "utc16", "utc24", "utc32"}) {
    EXPECT_EQ(first_difference(expected, converted(read(name), 3, 8)), std::nullopt) << name;
  }
  EXPECT_TRUE(read("cbw8") == read("ubw8"));
  EXPECT_EQ(read("ubw8").sample(0), 76);
}

Bytes tiff_of(const Image& image, const char* mode, bool is_tiled, bool has_planes) {
  constexpr uint32_t kSide = 16;
  const ImageShape& shape = image.shape;
  const TempFolder folder;
  TIFF* tiff = TIFFOpen((folder / "a.tif").c_str(), mode);
  const uint32_t width = is_tiled ? kSide : shape.width;
  for (const auto& [tag, value] : std::initializer_list<std::array<uint32_t, 2>>{
           {TIFFTAG_IMAGEWIDTH, shape.width},
           {TIFFTAG_IMAGELENGTH, shape.height},
           {TIFFTAG_BITSPERSAMPLE, shape.bits},
           {TIFFTAG_SAMPLESPERPIXEL, shape.channels},
           {TIFFTAG_PHOTOMETRIC, shape.channels > 2 ? 2U : 1U},
           {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
           {TIFFTAG_PLANARCONFIG, has_planes ? 2U : 1U},
           {is_tiled ? uint32_t{TIFFTAG_TILELENGTH} : uint32_t{TIFFTAG_ROWSPERSTRIP}, kSide}})
    TIFFSetField(tiff, tag, value);
  if (is_tiled) TIFFSetField(tiff, TIFFTAG_TILEWIDTH, kSide);
  const uint32_t planes = has_planes ? shape.channels : 1;
  for (uint16_t plane = 0; plane < static_cast<uint16_t>(planes); ++plane) {
    for (uint32_t top = 0; top < shape.height; top += kSide) {
      for (uint32_t left = 0; left < shape.width; left += width) {
        Image tile = Image::blank({width, kSide, shape.channels / planes, shape.bits});
        for (size_t i = 0; i < tile.shape.sample_count(); ++i) {
          const size_t pixel = i / tile.shape.channels;
          tile.set_sample(i, image.sample(image.index((left + (pixel % width)) % shape.width,
                                                      (top + (pixel / width)) % shape.height,
                                                      plane + (i % tile.shape.channels))));
        }
        if (is_tiled) {
          TIFFWriteTile(tiff, tile.data.data(), left, top, 0, plane);
        } else {
          TIFFWriteEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), tile.data.data(),
                                std::ssize(tile.data));
        }
      }
    }
  }
  TIFFClose(tiff);
  return read_file(folder / "a.tif");
}

TEST(Tiff, EverySampleIsKeptInStripsTilesAndPlanesInBothByteOrders) {
  for (uint32_t kind = 0; kind < 64; ++kind) {
    const Image image = make_image({37, 21, 1 + (kind & 3), (kind & 4) != 0 ? 16U : 8U});
    const Bytes file =
        tiff_of(image, (kind & 8) != 0 ? "wb" : "wl8", (kind & 16) != 0, (kind & 32) != 0);
    EXPECT_TRUE(decode(file) == image) << kind;
    EXPECT_THAT(failure_of([&] { decode(ByteSpan(file).first(file.size() / 2)); }),
                HasSubstr("truncated"));
  }
}

TEST(Avif, ALosslessOneComesBackWithItsAlpha) {
  Image image = make_image({19, 11, 4, 8});
  avifImage* avif = avifImageCreate(19, 11, 8, AVIF_PIXEL_FORMAT_YUV444);
  avif->matrixCoefficients = AVIF_MATRIX_COEFFICIENTS_IDENTITY;
  avifRGBImage rgb{};
  avifRGBImageSetDefaults(&rgb, avif);
  rgb.pixels = image.data.data();
  rgb.rowBytes = 19 * 4;
  ASSERT_EQ(avifImageRGBToYUV(avif, &rgb), AVIF_RESULT_OK);
  avifEncoder* encoder = avifEncoderCreate();
  encoder->maxQuantizer = encoder->maxQuantizerAlpha = AVIF_QUANTIZER_LOSSLESS;
  avifRWData file{};
  ASSERT_EQ(avifEncoderWrite(encoder, avif, &file), AVIF_RESULT_OK);
  EXPECT_TRUE(decode({file.data, file.size}) == image);
  EXPECT_THAT(failure_of([&] { decode({file.data, file.size - 20}); }), HasSubstr("truncated"));
  avifRWDataFree(&file);
  avifEncoderDestroy(encoder);
  avifImageDestroy(avif);
}

}  // namespace
}  // namespace ptm::test
