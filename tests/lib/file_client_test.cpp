#include "lib/client/file_client.h"

#include <gtest/gtest.h>

#include "formats/ptm/encode.h"
#include "formats/spiht/encode.h"
#include "lib/base/files.h"
#include "tests/support/files.h"
#include "tests/support/images.h"

namespace ptm::test {
namespace {

/// Answers a client from a file in memory, and keeps the latest of all that it gives.
struct FileHost {
  explicit FileHost(Bytes bytes) : file(std::move(bytes)) {}

  void settle() {
    do {
      for (const Fetch& fetch : client.requests().take()) {
        const uint64_t end = std::min<uint64_t>(fetch.request.range->end, file.size());
        const ByteSpan reply = ByteRange{std::min(fetch.request.range->begin, end), end}.of(file);
        client.requests().complete(fetch.id, {0, 0.1, 0.2, reply.size()}, fetch.decode(reply));
      }
      FileUpdate update = client.step();
      for (const auto& [index, accessor] : update.accessors) accessors[index] = accessor;
      for (const TextureJob& job : update.jobs) {
        decoded_bytes += job.prefix.size();
        jobs[job.texture] = job;
      }
    } while (!client.is_settled());
  }

  Bytes file;
  FileClient client{""};
  std::map<uint32_t, std::shared_ptr<const gltf::Accessor>> accessors;
  std::map<uint32_t, TextureJob> jobs;
  size_t decoded_bytes = 0;
};

TEST(FileClient, EndsWithWhatTheWholeFileDecodesTo) {
  FileHost host(read_file(source_folder() / "tests/golden/v1/lossless.ptmodel"));
  host.client.look(INFINITY);
  host.settle();
  const model::Contents whole(host.file);
  const gltf::Accessors accessors = whole.assembler().accessors(whole.surface());
  ASSERT_EQ(host.accessors.size(), accessors.size());
  for (const auto& [index, accessor] : host.accessors)
    EXPECT_EQ(accessor->words, accessors[index]->words);
  ASSERT_EQ(host.jobs.size(), whole.textures.size());
  for (const auto& [index, job] : host.jobs) EXPECT_EQ(job.prefix, whole.textures[index]);
}

TEST(FileClient, TakesATextureToTheLevelThatItsSizeAndMemoryAllow) {
  const Image image = make_image({1024, 1024, 3, 8});
  for (const Bytes& file : {lossless::encode(image, {}), spiht::encode(image, {.psnr = 45}).file}) {
    FileHost host(file);
    const auto level_for = [&](double pixels, uint64_t memory, uint32_t side) {
      host.client.look(pixels);
      host.client.set_limits(memory, side);
      host.settle();
      return host.jobs.at(0).level;
    };
    EXPECT_EQ(level_for(100, UINT64_MAX, 4096), 3);
    EXPECT_LT(host.client.requests().bytes_received(), file.size() / 4);
    EXPECT_EQ(level_for(1000, UINT64_MAX, 512), 1);
    EXPECT_EQ(level_for(1000, UINT64_MAX, 4096), 0);
    EXPECT_EQ(host.jobs.at(0).prefix, file);
    EXPECT_LT(host.decoded_bytes, 5 * file.size());
    EXPECT_EQ(level_for(100, UINT64_MAX, 4096), 0) << "what has been decoded stays";
    EXPECT_EQ(level_for(1000, 400'000, 4096), 2);
    EXPECT_EQ(level_for(1000, 0, 4096), 10);
  }
}

TEST(FileClient, NoticesEveryCut) {
  for (const char* name : {"lossy.ptmodel", "rgb8.spiht", "rgb8.ptm"}) {
    const Bytes file = read_file(source_folder() / "tests/golden/v1" / name);
    for (size_t size = 0; size < file.size(); size += 13) {
      FileHost host(to_bytes(ByteSpan(file).first(size)));
      try {
        host.settle();
        EXPECT_TRUE(host.client.is_cut()) << name << ' ' << size;
      } catch (const FormatError& error) {
        EXPECT_EQ(error.kind(), FormatError::Kind::truncated) << name << ' ' << size;
      }
    }
  }
}

}  // namespace
}  // namespace ptm::test
