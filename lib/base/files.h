#pragma once

#include <string>

#include "formats/common/bytes.h"
#include "lib/base/error.h"

namespace ptm {

/// Whether the path is "-", which stands for stdin or stdout.
bool is_standard_stream(const fs::path& path);

/// These two follow links, and are false for what cannot be reached.
bool is_file(const fs::path& path);
bool is_folder(const fs::path& path);

Bytes read_file(const fs::path& path);

/// As much of the range as the file has.
Bytes read_range(const fs::path& path, ByteRange range);

/// The file appears whole or not at all. Missing folders are made.
void write_parts(const fs::path& path, std::initializer_list<ByteSpan> parts);
inline void write_file(const fs::path& path, ByteSpan bytes) { write_parts(path, {bytes}); }

/// Equal for equal content, whether that is in a file or in memory.
uint64_t content_hash(ByteSpan bytes);
uint64_t content_hash(const fs::path& path);

/// Throws if writing `output` would replace one of `inputs`.
void refuse_to_replace(const fs::path& output, std::span<const fs::path> inputs);

/// Of those that are regular files, each once.
uint64_t total_size(std::span<const fs::path> files);

/// The path's ending with its dot, in lower case.
std::string ending_of(const fs::path& path);

/// The text for the current errno.
std::string system_cause();

}  // namespace ptm
