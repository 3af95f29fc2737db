#include <openjpeg.h>

#include <memory>

#include "tests/bench/peers.h"

namespace ptm::bench {
namespace {

using Codec = std::unique_ptr<opj_codec_t, decltype(&opj_destroy_codec)>;
using Stream = std::unique_ptr<opj_stream_t, decltype(&opj_stream_destroy)>;
using Planes = std::unique_ptr<opj_image_t, decltype(&opj_image_destroy)>;

Planes planes_of(const Image& image) {
  const ImageShape& shape = image.shape;
  std::vector<opj_image_cmptparm_t> layout(
      shape.channels, {.dx = 1, .dy = 1, .w = shape.width, .h = shape.height, .prec = 8});
  Planes planes(opj_image_create(shape.channels, layout.data(),
                                 shape.channels < 3 ? OPJ_CLRSPC_GRAY : OPJ_CLRSPC_SRGB),
                opj_image_destroy);
  planes->x1 = shape.width;
  planes->y1 = shape.height;
  for (size_t c = 0; c < shape.channels; ++c) {
    for (size_t i = 0; i < shape.pixel_count(); ++i)
      planes->comps[c].data[i] = image.data[(i * shape.channels) + c];
  }
  return planes;
}

Image image_of(const opj_image_t& planes) {
  Image image = Image::blank({planes.x1, planes.y1, planes.numcomps, 8});
  const size_t pixels = image.shape.pixel_count();
  for (size_t c = 0, channels = planes.numcomps; c < channels; ++c) {
    const int32_t* from = planes.comps[c].data;
    uint8_t* to = &image.data[c];
    for (size_t i = 0; i < pixels; ++i) to[i * channels] = static_cast<uint8_t>(from[i]);
  }
  return image;
}

}  // namespace

Bytes encode_j2k(const Image& image, size_t bytes) {
  opj_cparameters_t parameters;
  opj_set_default_encoder_parameters(&parameters);
  parameters.tcp_numlayers = parameters.cp_disto_alloc = 1;
  parameters.tcp_mct = image.shape.channels >= 3 ? 1 : 0;
  // Or it would spend bytes on naming itself.
  std::string no_comment;
  parameters.cp_comment = no_comment.data();
  if (bytes > 0) {
    parameters.irreversible = 1;
    parameters.tcp_rates[0] = static_cast<float>(image.data.size()) / static_cast<float>(bytes);
  }
  const Planes planes = planes_of(image);
  const Codec codec(opj_create_compress(OPJ_CODEC_J2K), opj_destroy_codec);
  const Stream stream(opj_stream_default_create(OPJ_FALSE), opj_stream_destroy);
  ByteWriter out;
  opj_stream_set_user_data(stream.get(), &out, nullptr);
  opj_stream_set_write_function(stream.get(), [](void* data, size_t size, void* writer) {
    static_cast<ByteWriter*>(writer)->append({static_cast<const uint8_t*>(data), size});
    return size;
  });
  expect(opj_setup_encoder(codec.get(), &parameters, planes.get()) != 0 &&
             opj_start_compress(codec.get(), planes.get(), stream.get()) != 0 &&
             opj_encode(codec.get(), stream.get()) != 0 &&
             opj_end_compress(codec.get(), stream.get()) != 0,
         "OpenJPEG fails");
  return out.take();
}

Image decode_j2k(ByteSpan file) {
  opj_dparameters_t parameters;
  opj_set_default_decoder_parameters(&parameters);
  const Codec codec(opj_create_decompress(OPJ_CODEC_J2K), opj_destroy_codec);
  const Stream stream(opj_stream_create(file.size(), OPJ_TRUE), opj_stream_destroy);
  opj_stream_set_user_data_length(stream.get(), file.size());
  opj_stream_set_user_data(stream.get(), &file, nullptr);
  opj_stream_set_read_function(stream.get(), [](void* data, size_t wanted, void* source) {
    ByteSpan& rest = *static_cast<ByteSpan*>(source);
    const size_t size = std::min(wanted, rest.size());
    std::memcpy(data, rest.data(), size);
    rest = rest.subspan(size);
    return size == 0 ? SIZE_MAX : size;
  });
  opj_image_t* header = nullptr;
  expect(opj_setup_decoder(codec.get(), &parameters) != 0 &&
             opj_read_header(stream.get(), codec.get(), &header) != 0,
         "OpenJPEG fails");
  const Planes planes(header, opj_image_destroy);
  expect(opj_decode(codec.get(), stream.get(), header) != 0, "OpenJPEG fails");
  return image_of(*planes);
}

}  // namespace ptm::bench
