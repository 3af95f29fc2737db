#include "lib/pipeline/images.h"

#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"
#include "lib/pipeline/rules.h"

namespace ptm {
namespace {

/// Lets go of the file's bytes before the image is coded.
Image load(const Job& job, Converted& converted, Log& log) {
  const Bytes file = read_file(job.input);
  converted.input_bytes = file.size();
  return decode_image(file, job.input, log);
}

}  // namespace

std::vector<JobResult> encode_images(std::span<const fs::path> inputs, const fs::path& output,
                                     const lossless::EncodeOptions& options, Log& log) {
  const auto convert = [&](const Job& job) {
    Converted converted;
    Image image = load(job, converted, log);
    converted.details["raw_bytes"] = image.data.size();
    const Bytes file = lossless::encode(std::move(image), options, parallel_for);
    write_file(job.output, file);
    converted.output_bytes = file.size();
    return converted;
  };
  return run_batch(plan_batch(inputs, output, image_rule(kPtmEnding)), Overlap::files_in_parallel,
                   convert, log);
}

}  // namespace ptm
