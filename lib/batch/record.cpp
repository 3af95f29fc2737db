#include "lib/batch/record.h"

#include "lib/base/files.h"

namespace ptm {
namespace {

void put_path(ByteWriter& out, const fs::path& path) { out.sized(as_bytes(path.native())); }

fs::path get_path(ByteReader& reader) { return as_text(reader.sized()); }

/// The input's own folder is left out, so that the record holds wherever that is moved to.
void put_base(ByteWriter& out, const fs::path& base, const fs::path& input_folder) {
  const fs::path within = base.lexically_relative(input_folder);
  const bool is_within = base == input_folder || input_folder / within == base;
  out.varint(is_within ? 1 : 0);
  put_path(out, !is_within ? base : base == input_folder ? fs::path() : within);
}

fs::path get_base(ByteReader& reader, const fs::path& input_folder) {
  if (reader.varint() == 0) return get_path(reader);
  const fs::path within = get_path(reader);
  return within.empty() ? input_folder : input_folder / within;
}

}  // namespace

std::vector<fs::path> Record::dependencies() const {
  std::vector<fs::path> paths;
  for (const auto& [lookup, hash] : sources) {
    if (lookup.found) {
      paths.push_back(*lookup.found);
    } else if (!lookup.exact) {
      fs::path folder = (lookup.base / lookup.reference).parent_path();
      if (!is_folder(folder)) folder = lookup.base;
      paths.push_back(folder.empty() ? "." : folder);
      paths.insert(paths.end(), texture_paths.begin(), texture_paths.end());
    }
  }
  return paths;
}

void write_record(ByteWriter& out, const Record& record, const fs::path& input) {
  out.varint(record.texture_paths.size());
  for (const fs::path& folder : record.texture_paths) put_path(out, folder);
  out.varint(record.sources.size());
  for (const auto& [lookup, hash] : record.sources) {
    put_path(out, lookup.reference);
    put_base(out, lookup.base, input.parent_path());
    out.varint(lookup.exact ? 1 : 0);
    put_path(out, lookup.found.value_or("").filename());
    out.put(hash);
  }
  out.varint(record.products.size());
  for (const auto& [name, hash] : record.products) {
    put_path(out, name);
    out.put(hash);
  }
  out.varint(record.converted.input_bytes);
  out.varint(record.converted.output_bytes);
  out.sized(as_bytes(json_text(record.converted.details)));
}

Record read_record(ByteReader& reader, const fs::path& input) {
  Record record;
  record.texture_paths.resize(reader.count());
  for (fs::path& folder : record.texture_paths) folder = get_path(reader);
  record.sources.resize(reader.count());
  for (auto& [lookup, hash] : record.sources) {
    lookup = {get_path(reader), get_base(reader, input.parent_path()), reader.varint() == 1};
    if (fs::path name = get_path(reader); !name.empty()) lookup.found = std::move(name);
    hash = reader.get<uint64_t>();
  }
  record.products.resize(reader.count());
  for (Record::Product& product : record.products)
    product = {get_path(reader), reader.get<uint64_t>()};
  record.converted.input_bytes = reader.varint();
  record.converted.output_bytes = reader.varint();
  record.converted.details = parse_json(reader.sized());
  return record;
}

}  // namespace ptm
