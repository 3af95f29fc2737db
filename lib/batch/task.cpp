#include "lib/batch/task.h"

#include "lib/base/files.h"

namespace ptm {

void Task::note(const Lookup& lookup) {
  // Hashed first: if it changes before it is read, the next run sees a difference.
  record.sources.push_back({lookup, lookup.found ? content_hash(*lookup.found) : 0});
}

Bytes Task::read(const fs::path& path) {
  Bytes bytes = read_file(path);
  record.sources.push_back({exact_lookup(path), content_hash(bytes)});
  return bytes;
}

void Task::write(ByteSpan bytes) {
  write_file(job.output, bytes);
  record.products.push_back({"", content_hash(bytes)});
}

}  // namespace ptm
